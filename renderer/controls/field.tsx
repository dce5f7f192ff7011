import { useId, type ReactNode } from 'react';

interface FieldProps {
  label: string;
  hint: string;
  problem?: string;
  children: (control: { id: string; 'aria-describedby': string; 'aria-invalid': boolean }) => ReactNode;
}

/** A label, a control, and a line that explains it or says what is wrong with it. */
export function Field({ label, hint, problem, children }: FieldProps) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-hint`, 'aria-invalid': problem !== undefined })}
      <p id={`${id}-hint`} className={problem ? 'hint error' : 'hint'} aria-live="polite">
        {problem ?? hint}
      </p>
    </div>
  );
}
