import { useState } from 'react';
import { type MergeSettings, mergeSettingsSchema } from '../../messages/merge.js';
import { formatStops, parseStops } from '../../messages/stops.js';
import { Field } from '../controls/field.js';
import { TypedInput } from '../controls/typed-input.js';

type Exposures = MergeSettings['ev'];

function parse(text: string) {
  const stops = parseStops(text) ?? [NaN];
  return mergeSettingsSchema.shape.ev.safeParse(stops.length > 0 ? stops : undefined);
}

export function ExposuresField({
  value,
  onChange,
}: {
  value: Exposures;
  onChange: (value: Exposures) => void;
}) {
  const [draft, setDraft] = useState<string | null>(null);
  const typed = draft === null ? null : parse(draft);
  const commit = () => {
    if (!typed?.success) return;
    setDraft(null);
    onChange(typed.data);
  };
  return (
    <Field
      label="Exposures"
      hint="In stops, one for each frame in use, such as -2, 0, 2 or -2/3, 0, 2/3."
      problem={typed?.error && 'Use numbers from -40 to 40, with commas between them.'}
    >
      {(control) => (
        <TypedInput
          {...control}
          value={draft ?? formatStops(value ?? [])}
          placeholder="By EXIF"
          onType={setDraft}
          onCommit={commit}
          onCancel={() => setDraft(null)}
        />
      )}
    </Field>
  );
}
