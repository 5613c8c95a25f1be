#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { EXIT } from './command';
import { run } from './run';
import { STREAMS } from './streams';

/** A later release may lack the flag, and would say so on standard error. */
const NEWEST_NODE_TRIED = 24;

// A command ends within seconds, before the optimiser would be done with functions that it inlines many others into.
if (parseInt(process.versions.node, 10) <= NEWEST_NODE_TRIED)
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');

async function main(): Promise<number> {
  try {
    return await run(process.argv.slice(2), STREAMS);
  } catch (error) {
    // Node's own exit code would be 1, which a pipeline reads as a verdict on the manifests.
    console.error('error: cdk8s-workloads failed. Please report this:', error);
    return EXIT.unusable;
  }
}

void main().then((code) => (process.exitCode = code));
