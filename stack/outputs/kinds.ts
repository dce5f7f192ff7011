import type { z } from 'zod';
import { copies } from './copies.js';
import { lights } from './lights.js';
import { merged } from './merged.js';
import type { OutputKind } from './output-kind.js';
import { transforms } from './transforms.js';

/** In the order in which they are written. */
const KINDS = { copies, transforms, lights, merged };

export type KindName = keyof typeof KINDS;
type Wish<Name extends KindName> = z.input<(typeof KINDS)[Name]['schema']>;

/** Something to write once a stack is aligned. `path` is its file or its folder. */
export type Output = { [Name in KindName]: { kind: Name } & Wish<Name> }[KindName];

export interface OutputReport extends Pick<Output, 'kind' | 'path'> {
  written: string[];
  kept: string[];
}

export const kindOf = ({ kind }: Output) => KINDS[kind] as OutputKind<z.ZodType<{ path: string }>>;

/** What finding the frames must know of the outputs. */
export const searchFor = (inputs: string[], outputs: Output[] = []) => ({
  inputs,
  preferRaw: outputs.some((output) => kindOf(output).wantsRaw?.(kindOf(output).schema.parse(output))),
});

/** A front end says what it wants of every kind, so that forgetting a new one is a type error. */
export function listOutputs(wishes: { [Name in KindName]: Wish<Name>[] }): Output[] {
  const names = Object.keys(KINDS) as KindName[];
  return names.flatMap((kind) => wishes[kind].map((wish) => ({ kind, ...wish }) as Output));
}
