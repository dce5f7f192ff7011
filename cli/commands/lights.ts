import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Sphere } from '../../messages/lights.js';
import { valueOf } from '../../messages/outcome.js';
import { UsageError } from '../exit-status.js';
import { addEngineFlags, engineOptionsFrom, type EngineFlags } from '../flags/engine-flags.js';
import { addAlignFlags, recipeFrom, type StackFlags } from '../flags/stack-flags.js';
import { sphereFor } from '../flags/sphere-value.js';
import { INPUTS_HELP } from '../one-stack.js';
import { noteOutput } from '../results.js';
import type { Session } from '../session.js';

interface LightsFlags extends StackFlags, EngineFlags {
  sphere?: Sphere;
  out?: string;
  align: boolean;
}

export function define(command: Command, session: Session): void {
  command
    .description("find each frame's light from its highlight on a shiny sphere, and write an .lp file")
    .argument('<inputs...>', INPUTS_HELP)
    .option(
      '--sphere <X Y R>',
      "the sphere's centre and radius, in pixels of the reference",
      sphereFor('--sphere'),
    )
    .option('-o, --out <file>', 'the .lp file')
    .option('--overwrite', 'replace an earlier file of that name')
    .option('--no-align', 'take the frames as they lie');
  addEngineFlags(addAlignFlags(command)).action(async (inputs: string[], flags: LightsFlags) => {
    const { signal, terminal } = session;
    const { sphere, out } = flags;
    if (!sphere) throw new UsageError('Say where the sphere is, as in --sphere 820 140 60.');
    if (!out) throw new UsageError('Name the file to write, as in --out lights.lp.');
    const outputs = [{ kind: 'lights' as const, path: resolve(out), sphere, inputs }];
    const plan = { ...recipeFrom(flags, '.'), inputs, unaligned: !flags.align, outputs };
    const engine = session.startEngine(engineOptionsFrom(flags));
    const { runStack } = await import('../../stack/run-stack.js');
    const { exports } = valueOf(await runStack(engine, plan, { signal, report: terminal.report }).outcome);
    for (const report of exports) noteOutput(report, terminal);
  });
}
