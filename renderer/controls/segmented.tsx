import type { ReactNode } from 'react';

interface SegmentedProps<Value> {
  label: string;
  value: Value;
  options: { value: Value; label: ReactNode; title?: string; disabled?: boolean }[];
  onChange: (value: Value) => void;
}

/** Buttons of which one is pressed. Unlike radio buttons, they leave the arrow keys to the viewer. */
export function Segmented<Value>({ label, value, options, onChange }: SegmentedProps<Value>) {
  return (
    <fieldset className="segmented" aria-label={label}>
      {options.map((option) => (
        <button
          key={String(option.value)}
          type="button"
          title={option.title}
          disabled={option.disabled}
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
        >
          {option.label}
        </button>
      ))}
    </fieldset>
  );
}
