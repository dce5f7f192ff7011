import type { StackSettings } from '../../messages/bridge-commands.js';
import { Checkbox } from '../controls/checkbox.js';

export function LocalMotionField({
  local,
  onChange,
}: {
  local?: boolean;
  onChange(changes: Partial<StackSettings>): void;
}) {
  return (
    <div title="For parallax, lens distortion, rolling shutter, tissue and air. It takes longer.">
      <Checkbox
        label="Correct local motion"
        checked={local ?? false}
        onChange={(checked) => onChange({ local: checked || undefined })}
      />
    </div>
  );
}
