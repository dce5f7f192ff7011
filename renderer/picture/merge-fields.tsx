import type { ReactNode } from 'react';
import { lookOf } from '../../messages/look.js';
import { type MergeSettings, mergeSettingsSchema } from '../../messages/merge.js';
import { heeds, MERGE_KINDS, type MergeKind, needsLights, takesLook } from '../../messages/merge-kinds.js';
import { Checkbox } from '../controls/checkbox.js';
import { ChoiceField, type Choices } from '../controls/choice-field.js';
import { NumberField } from '../controls/number-field.js';
import { WhiteBalanceField } from '../controls/white-balance-field.js';
import { ExposuresField } from './exposures-field.js';
import { PICTURE_KINDS } from './picture-kinds.js';

const RESULTS = {
  copies: ['Aligned copies', 'One file for each frame, for another program.'],
  ...Object.fromEntries(
    MERGE_KINDS.map((kind) => [kind, [PICTURE_KINDS[kind].label, PICTURE_KINDS[kind].hint]]),
  ),
} as Choices<MergeKind | 'copies'>;

const METHODS: Choices<MergeSettings['method']> = {
  pyramid: ['Finest detail', 'By a pyramid. Keeps hairs that cross.'],
  depth: ['Smoothest', 'By a depth map. Keeps the colours of smooth surfaces.'],
};

interface MergeFieldsProps<Merge> {
  merge: Merge;
  onChange: (merge: Merge) => void;
}

export function ResultField({ merge, onChange }: MergeFieldsProps<MergeSettings | null>) {
  return (
    <ChoiceField
      label="Make"
      value={merge?.kind ?? 'copies'}
      choices={RESULTS}
      onChange={(kind) =>
        onChange(
          kind === 'copies'
            ? null
            : mergeSettingsSchema.parse({
                kind,
                sphere: needsLights(kind) ? merge?.sphere : undefined,
                whiteBalance: merge?.whiteBalance,
                ...(merge && takesLook(kind) && lookOf(merge)),
              }),
        )
      }
    />
  );
}

/** The settings that this kind of picture heeds. */
export function MergeFields({
  merge,
  mayBeRaw,
  ghostView,
  onChange,
}: MergeFieldsProps<MergeSettings> & { mayBeRaw: boolean; ghostView?: ReactNode }) {
  const change = (changes: Partial<MergeSettings>) => onChange({ ...merge, ...changes });
  return (
    <>
      {heeds(merge.kind, 'method') && (
        <ChoiceField
          label="Method"
          value={merge.method}
          choices={METHODS}
          onChange={(method) => change({ method })}
        />
      )}
      {heeds(merge.kind, 'deghost') && (
        <NumberField
          label="Ghost removal"
          hint="From 0 (off) to 100. What moved appears as in the reference."
          schema={mergeSettingsSchema.shape.deghost}
          value={merge.deghost}
          onChange={(deghost) => change({ deghost })}
        />
      )}
      {heeds(merge.kind, 'deghost') && ghostView}
      {heeds(merge.kind, 'ev') && <ExposuresField value={merge.ev} onChange={(ev) => change({ ev })} />}
      {heeds(merge.kind, 'linear') && (
        <Checkbox
          label="Values are proportional to light"
          checked={merge.linear ?? false}
          onChange={(linear) => change({ linear: linear || undefined })}
        />
      )}
      {heeds(merge.kind, 'reject') && (
        <NumberField
          label="Reject outliers"
          hint="Beyond so many standard deviations, such as 3."
          placeholder="Off"
          schema={mergeSettingsSchema.shape.reject}
          value={merge.reject}
          onChange={(reject) => change({ reject })}
        />
      )}
      {mayBeRaw && (
        <WhiteBalanceField
          usual="shot"
          value={merge.whiteBalance}
          onChange={(whiteBalance) => change({ whiteBalance })}
        />
      )}
    </>
  );
}
