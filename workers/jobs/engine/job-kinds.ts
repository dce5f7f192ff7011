import type { Jobs } from '../../../messages/engine.js';
import { alignPages } from '../align/hyperstack/align-pages.js';
import type { ViewerContext } from '../view/viewer.js';

type Job<Kind extends keyof Jobs> = (
  context: ViewerContext,
  request: Jobs[Kind]['request'],
) => Promise<Jobs[Kind]['value']>;

/** Most kinds' code is loaded when it is first needed. */
export const JOB_KINDS: { [Kind in keyof Jobs]: () => Promise<Job<Kind>> } = {
  find: async () => (await import('../load/find-job.js')).findJob,
  load: async () => (await import('../load/load-job.js')).loadJob,
  recognise: async () => (await import('../recognise/recognise-job.js')).recogniseJob,
  align: async () => alignPages,
  refine: async () => (await import('../align/refine/refine-job.js')).refineJob,
  'check-export': async () => (await import('../export/check-export-job.js')).checkExportJob,
  export: async () => (await import('../export/export-job.js')).exportJob,
  'check-sphere': async () => (await import('../lights/check-sphere-job.js')).checkSphereJob,
  lights: async () => (await import('../lights/lights-job.js')).lightsJob,
  'check-bracket': async () => (await import('../merge/bracket-job.js')).bracketJob,
  'check-merge': async () => (await import('../merge/merge-job.js')).checkMergeJob,
  merge: async () => (await import('../merge/merge-job.js')).mergeJob,
  preview: async () => (await import('../preview/preview-job.js')).previewJob,
  'save-view': async () => (await import('../preview/save-view-job.js')).saveViewJob,
  'forget-merge': async () => (await import('../preview/preview-job.js')).forgetMergeJob,
  sample: async () => (await import('../sample/sample-job.js')).sampleJob,
  view: async () => (await import('../view/view-job.js')).viewJob,
  'inspect-values': async () => (await import('../view/inspect/inspect-jobs.js')).valuesJob,
  'inspect-colour': async () => (await import('../view/inspect/inspect-jobs.js')).colourJob,
  'inspect-mask': async () => (await import('../view/inspect/inspect-jobs.js')).maskJob,
  run: async () => (await import('../user-job/user-job.js')).userJob,
  instrument: async () => (await import('../user-job/instrument-job.js')).instrumentJob,
};

/** Kinds that have something to save after a stop, so that their outcome comes only when they return. */
export const WAITS_FOR_ITS_END: ReadonlySet<keyof Jobs> = new Set(['run']);
