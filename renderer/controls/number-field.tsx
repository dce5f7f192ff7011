import { useState } from 'react';
import type { z } from 'zod';
import { Field } from './field.js';
import { TypedInput } from './typed-input.js';

interface NumberFieldProps<Value> {
  label: string;
  hint: string;
  /** Also decides what an empty field means. */
  schema: z.ZodType<Value>;
  value: Value;
  placeholder?: string;
  onChange: (value: Value) => void;
}

function explain(issue: z.core.$ZodRawIssue): string {
  if (issue.code === 'too_big') return `Must be at most ${issue.maximum}.`;
  if (issue.code === 'too_small')
    return `Must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}.`;
  return issue.code === 'invalid_type' && issue.expected === 'int'
    ? 'Must be a whole number.'
    : 'Must be a number.';
}

export function NumberField<Value extends number | undefined>({
  label,
  hint,
  schema,
  value,
  placeholder,
  onChange,
}: NumberFieldProps<Value>) {
  const [draft, setDraft] = useState<string | null>(null);
  const typed =
    draft === null
      ? null
      : schema.safeParse(draft.trim() ? Number(draft.replace(',', '.')) : undefined, { error: explain });
  const problem = typed?.error && `${typed.error.issues[0]?.message} Still using ${value ?? placeholder}.`;
  const commit = () => {
    if (!typed?.success) return;
    setDraft(null);
    if (typed.data !== value) onChange(typed.data);
  };
  return (
    <Field label={label} hint={hint} problem={problem}>
      {(control) => (
        <TypedInput
          {...control}
          value={draft ?? value ?? ''}
          placeholder={placeholder}
          onType={setDraft}
          onCommit={commit}
          onCancel={() => setDraft(null)}
        />
      )}
    </Field>
  );
}
