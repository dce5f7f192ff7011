import type { StackKind } from '../../messages/stack-kind.js';
import { ChoiceField, type Choices } from '../controls/choice-field.js';
import { send, useApp } from '../state/app.js';

const KINDS: Choices<StackKind> = {
  light: ['Changing light', 'The lamp moves, as for RTI.'],
  bracket: ['Exposure bracket', 'From dark to bright.'],
  focus: ['Focus stack', 'The focus moves.'],
  microscopy: ['Microscopy', 'A specimen that drifts.'],
  burst: ['Burst or series', 'One picture, again and again.'],
};

export function KindField() {
  const kind = useApp((app) => app.kind);
  if (!kind) return null;
  const [label, hint] = KINDS[kind.name];
  return (
    <ChoiceField
      label="Kind of stack"
      value={kind.name}
      choices={{ ...KINDS, [kind.name]: [label, kind.isChosen ? hint : `Recognised. ${hint}`] }}
      onChange={(name) => send({ type: 'set-kind', kind: name })}
    />
  );
}
