import { spawnSync } from 'node:child_process';

/** The environment of a user's own shell: without what `npm run` adds, and with no call home from a tool. */
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)|^NODE_/.test(name)),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  CDK8S_CHECK_UPGRADE: 'false',
  JSII_SILENCE_SUPPORT_WARNING: '1',
  npm_config_audit: 'false',
  npm_config_prefer_offline: 'true',
  npm_config_update_notifier: 'false',
};

export function attempt(cwd, [command, ...args], input?) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, input, env: ENV, encoding: 'utf8' });
  return { status, stdout, output: `${stdout}${stderr}${error ?? ''}` };
}

/** The standard output of a command that must succeed. */
export function run(cwd, command, input?) {
  const { status, stdout, output } = attempt(cwd, command, input);
  if (status !== 0) throw new Error(`${command.join(' ')} exited with ${status}:\n${output}`);
  return stdout;
}
