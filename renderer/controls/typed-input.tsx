import type { ComponentProps } from 'react';

interface TypedInputProps extends ComponentProps<'input'> {
  onType: (text: string) => void;
  onCommit: () => void;
  onCancel: () => void;
}

/** Takes effect on Enter or on leaving it, so that a half-typed number is never used. */
export function TypedInput({ onType, onCommit, onCancel, ...rest }: TypedInputProps) {
  return (
    <input
      {...rest}
      className="numeric"
      inputMode="decimal"
      spellCheck={false}
      onChange={(event) => onType(event.target.value)}
      onBlur={onCommit}
      onKeyDown={({ key }) => {
        if (key === 'Enter') onCommit();
        if (key === 'Escape') onCancel();
      }}
    />
  );
}
