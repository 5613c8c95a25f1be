#!/usr/bin/env node
import { EXIT } from './command';
import { run } from './run';

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  process.exitCode = run(process.argv.slice(2), {
    out: (text) => process.stdout.write(text),
    err: (text) => process.stderr.write(text),
  });
} catch (error) {
  // Node's own exit code would be 1, which a pipeline reads as a verdict on the manifests.
  console.error('error: cdk8s-workloads failed. Please report this:', error);
  process.exitCode = EXIT.unusable;
}
