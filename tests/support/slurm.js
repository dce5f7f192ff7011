import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { vi } from 'vitest';

/** Slurm listens either on every address or on that of the host's name, and only loopback will do. */
export async function hostIsLoopback() {
  const found = await lookup(hostname(), { family: 4 }).catch(() => undefined);
  return found?.address.startsWith('127.') ?? false;
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, address, [controllerPort, nodePort]) {
  const { username } = userInfo();
  return `ClusterName=stillstack
SlurmctldHost=${hostname().split('.')[0]}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=${address} CPUs=8 RealMemory=16000
PartitionName=all Nodes=node Default=YES State=UP
`;
}

/** A Slurm of one node, with all its files in a temporary folder. `env` points Slurm's commands at it. */
export async function startSlurm() {
  const folder = await mkdtemp(join(tmpdir(), 'slurm-'));
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  const daemons = [];
  let log = '';
  const run = async (program, ...args) => (await promisify(execFile)(program, args, { env })).stdout;
  const start = (program, ...args) => {
    const child = spawn(program, args, { env, cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (text) => (log += text));
    daemons.unshift({ child, ended: once(child, 'exit') });
  };
  const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 100 });
  const stop = async () => {
    for (const { child, ended } of daemons) {
      child.kill();
      await ended;
    }
    await rm(folder, { recursive: true, force: true });
  };

  try {
    // Munge insists that everyone can reach its socket.
    await chmod(folder, 0o711);
    for (const name of ['state', 'spool']) await mkdir(join(folder, name));
    await writeFile(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
    const { address } = await lookup(hostname(), { family: 4 });
    await writeFile(env.SLURM_CONF, configuration(folder, address, await freePorts(2)));
    const files = ['key', 'pid', 'seed', 'log'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    start('munged', '--foreground', `--socket=${folder}/munge.socket`, ...files);
    await until(() => existsSync(join(folder, 'munge.socket')));
    start('slurmctld', '-D');
    await until(() => log.includes('Running as primary'));
    start('slurmd', '-D', '-N', 'node');
    await until(async () => (await run('sinfo', '--noheader', '--format=%t')).trim() === 'idle');
  } catch (cause) {
    await stop();
    throw new Error(`Slurm did not start:\n${log}`, { cause });
  }
  return { env, run, until, stop };
}
