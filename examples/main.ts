import { WorkloadApp } from 'cdk8s-workloads';
import { EXAMPLES } from './index';

const app = new WorkloadApp();
for (const addExample of Object.values(EXAMPLES)) addExample(app);
app.synth();
