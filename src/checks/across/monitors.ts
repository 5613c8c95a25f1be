import { valueAt } from '../../json/paths';
import { isRecord, listOf, recordOf, textOf } from '../../json/values';
import { Decoder } from '../../kubernetes/decode';
import { declaredPorts } from '../../kubernetes/pods';
import { Resource } from '../../kubernetes/resource';
import { describeSelector, LabelIndex, LabelSelector } from '../../kubernetes/selector';
import { ManifestIndex } from '../../model/manifest-index';
import { kindRule, quote } from '../rule';
import { mayMatchUnseenPods } from './unseen-pods';

const SERVICE_MONITOR = 'monitoring.coreos.com/ServiceMonitor';
const POD_MONITOR = 'monitoring.coreos.com/PodMonitor';

/** The names of the ports of each selected thing, or `undefined` where there may be more than we see. */
type Selected = (string | undefined)[][] | undefined;

function selectedServices(index: ManifestIndex, { namespace }: Resource, selector: LabelSelector): Selected {
  const services = index.inNamespace('Service', namespace);
  // Monitors are often kept apart from what they watch.
  if (services.length === 0) return undefined;
  const byLabels = index.deriveFor(
    selectedServices,
    namespace,
    () => new LabelIndex(services, ({ object }) => object.metadata.labels ?? {}),
  );
  return byLabels.select(selector).map(({ object }) => listOf(object.spec.ports).map(({ name }) => name));
}

function selectedPods(index: ManifestIndex, { namespace }: Resource, selector: LabelSelector): Selected {
  const sources = index.select(namespace, selector);
  if (index.select(namespace, {}).length === 0 || sources.some(({ partlyKnown }) => partlyKnown)) return undefined;
  return sources.map(({ pods }) => declaredPorts(pods).map(({ name }) => name));
}

function watchesOwnNamespace({ object, namespace }: Resource): boolean {
  const { any, matchNames } = recordOf(valueAt(object, ['spec', 'namespaceSelector']));
  return any !== true && listOf(matchNames).every((name) => name === namespace);
}

/** A mesh adds a container with one of these. */
const INJECTED_PORT = /^(http-envoy-prom|linkerd-admin)$/;

const monitorsNothing = kindRule(
  {
    id: 'monitors-nothing',
    level: 'risky',
    summary: 'A ServiceMonitor or a PodMonitor selects none of the given objects, or names a port that they lack.',
    kinds: [SERVICE_MONITOR, POD_MONITOR],
  },
  (monitor, report, index) => {
    const spec = recordOf(monitor.object.spec);
    if (!isRecord(spec.selector) || !watchesOwnNamespace(monitor)) return;
    const selector: LabelSelector = new Decoder(monitor.minor).struct(spec.selector, 'LabelSelector');
    const [noun, field, select] =
      monitor.kind === SERVICE_MONITOR
        ? ['Service', 'endpoints', selectedServices]
        : ['pod', 'podMetricsEndpoints', selectedPods];
    const selected = select(index, monitor, selector);
    if (!selected) return;
    if (selected.length === 0) {
      if (mayMatchUnseenPods(index, monitor, selector)) return;
      const problem = `no ${noun} among these objects has the labels ${quote(describeSelector(selector))}`;
      return report(
        ['spec', 'selector'],
        problem,
        `Match a ${noun}'s own labels, or waive this if it is made elsewhere`,
      );
    }
    const names = new Set(selected.flat().filter(Boolean));
    listOf(spec[field]).forEach((endpoint, i) => {
      const port = textOf(recordOf(endpoint).port);
      if (!port || names.has(port) || INJECTED_PORT.test(port)) return;
      const fix =
        names.size > 0 ? `Use one of ${[...names].slice(0, 10).join(', ')}` : `Give the ${noun}'s port that name`;
      report(
        ['spec', field, i, 'port'],
        `no selected ${noun} has a port named ${quote(port)}, so nothing is scraped`,
        fix,
      );
    });
  },
);

export const MONITOR_RULES = [monitorsNothing];
