import { Field } from './field.js';

export type Choices<Value extends string> = Record<Value, [label: string, hint: string]>;

interface ChoiceFieldProps<Value extends string> {
  label: string;
  value: Value;
  choices: Choices<Value>;
  onChange: (value: Value) => void;
}

export function ChoiceField<Value extends string>({
  label,
  value,
  choices,
  onChange,
}: ChoiceFieldProps<Value>) {
  return (
    <Field label={label} hint={choices[value][1]}>
      {(control) => (
        <select {...control} value={value} onChange={(event) => onChange(event.target.value as Value)}>
          {(Object.keys(choices) as Value[]).map((choice) => (
            <option key={choice} value={choice}>
              {choices[choice][0]}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
