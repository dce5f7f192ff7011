import { useId, useState } from 'react';
import type { Area } from '../../messages/align-settings.js';
import { TypedInput } from '../controls/typed-input.js';
import type { Size } from '../state/view.js';

const SIDES = { left: 'Left', top: 'Top', right: 'Right', bottom: 'Bottom' };

function findProblem(area: Area, picture: Size): string | undefined {
  if (!Object.values(area).every((value) => Number.isInteger(value) && value >= 0))
    return 'Use whole numbers of pixels, from 0.';
  if (area.right > picture.width || area.bottom > picture.height)
    return `The picture is only ${picture.width} × ${picture.height} pixels.`;
  if (area.right <= area.left) return 'Right must be greater than left.';
  return area.bottom <= area.top ? 'Bottom must be greater than top.' : undefined;
}

interface AreaFieldsProps {
  label: string;
  /** Without one, the fields suggest the whole picture. */
  area?: Area;
  picture: Size;
  onChange: (area: Area) => void;
}

export function AreaFields({ label, area, picture, onChange }: AreaFieldsProps) {
  const problemId = useId();
  const [draft, setDraft] = useState<Partial<Record<keyof Area, string>>>({});
  const whole = { left: 0, top: 0, right: picture.width, bottom: picture.height };
  const typed = { ...(area ?? whole) };
  const changed = Object.entries(draft) as [keyof Area, string][];
  for (const [side, text] of changed) typed[side] = text.trim() ? Number(text) : whole[side];
  const problem = findProblem(typed, picture);
  const commit = () => {
    if (problem || changed.length === 0) return;
    setDraft({});
    onChange(typed);
  };
  return (
    <fieldset className="area-fields" aria-label={label}>
      {(Object.keys(SIDES) as (keyof Area)[]).map((side) => (
        <label key={side}>
          <span className="hint">{SIDES[side]}</span>
          <TypedInput
            value={draft[side] ?? area?.[side] ?? ''}
            placeholder={String(whole[side])}
            aria-invalid={problem !== undefined && side in draft}
            aria-describedby={problem && problemId}
            onType={(text) => setDraft({ ...draft, [side]: text })}
            onCommit={commit}
            onCancel={() => setDraft({})}
          />
        </label>
      ))}
      {problem && (
        <p id={problemId} className="hint error" role="alert">
          {problem}
        </p>
      )}
    </fieldset>
  );
}
