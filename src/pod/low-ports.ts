import { PodTemplate } from '../kubernetes/pods';
import { PORT_SYSCTL } from '../kubernetes/sysctls';
import type { PodSpec } from '../kubernetes/types';

/** Whether a container that is known not to be root declares a port that some runtimes keep for root. */
export function needsLowPorts({ spec, containers }: PodTemplate): boolean {
  // The server refuses the setting for both.
  if (spec.hostNetwork || spec.os?.name === 'windows') return false;
  return containers.some(({ container: { ports, securityContext } }) => {
    if (!Array.isArray(ports) || !ports.some(({ containerPort = Infinity }) => containerPort < 1024)) return false;
    const { runAsUser, runAsNonRoot } = { ...spec.securityContext, ...securityContext };
    return runAsUser === undefined ? runAsNonRoot === true : runAsUser > 0;
  });
}

/** Opens every port of the pod's own network to every user. The `restricted` level allows it. */
export function allowLowPorts(spec: PodSpec): void {
  const { sysctls = [] } = (spec.securityContext ??= {});
  if (!Array.isArray(sysctls) || sysctls.some(({ name }) => name === PORT_SYSCTL)) return;
  spec.securityContext.sysctls = [...sysctls, { name: PORT_SYSCTL, value: '0' }];
}
