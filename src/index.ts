export type { InheritedSettings } from './app/settings';
export { WorkloadApp, type WorkloadAppProps } from './app/workload-app';
export { type Finding, FindingLevel } from './checks/finding';
