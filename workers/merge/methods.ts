import type { MergeSettings } from '../../messages/merge.js';
import type { MergeKind } from '../../messages/merge-kinds.js';
import { exposure } from './bracket/exposure.js';
import { radiance } from './bracket/radiance.js';
import { focus } from './focus/focus.js';
import type { Method } from './stack.js';
import { statistics } from './statistics.js';
import { normals } from './surface/normals.js';
import { ptm } from './surface/ptm.js';

const METHODS: Record<MergeKind, Method<unknown>> = {
  focus,
  exposure,
  radiance,
  normals,
  ptm,
  ...statistics,
};

export const methodFor = ({ kind, reject }: MergeSettings): Method<unknown> =>
  kind === 'mean' && reject !== undefined ? statistics.robustMean : METHODS[kind];
