import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import { labelOf, type Declared, type Entries, type Parameter } from './parameters.ts';

interface FieldProps {
  name: string;
  parameter: Parameter;
  entry?: string;
  onEntry: (entry: string) => void;
}

function Control({ id, name, parameter, entry, onEntry }: FieldProps & { id: string }): JSX.Element {
  const { type, secret, default: preset } = parameter;
  const value = entry ?? String(preset ?? '');
  const shared = { id, 'aria-describedby': `${id}-about` };
  const onInput = ({ currentTarget }: { currentTarget: { value: string } }): void => onEntry(currentTarget.value);
  if (type === 'boolean' && preset !== undefined) {
    const onChange = (): void => onEntry(String(value !== 'true'));
    return <input {...shared} type="checkbox" checked={value === 'true'} onChange={onChange} />;
  }
  const options = type === 'boolean' ? [true, false] : parameter.options;
  if (options) {
    return (
      <select {...shared} value={value} onInput={onInput}>
        {preset === undefined && <option value="">Not set</option>}
        {options.map(String).map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    );
  }
  const typed = { ...shared, value, onInput, placeholder: String(preset ?? '') };
  // A password field takes no line ends.
  if (name === 'passwords')
    return <textarea {...typed} class="masked" rows={3} autocomplete="off" spellcheck={false} />;
  if (secret) return <input {...typed} type="password" autocomplete="new-password" />;
  if (type === 'string') return <input {...typed} type="text" autocomplete="off" spellcheck={false} />;
  return <input {...typed} type="number" step={type === 'integer' ? 1 : 'any'} />;
}

function Field({ name, ...control }: FieldProps): JSX.Element {
  const id = useId();
  return (
    <div class="parameter">
      <label for={id}>{labelOf(name)}</label>
      <Control id={id} name={name} {...control} />
      <p id={`${id}-about`} class="muted small">
        {control.parameter.description}
      </p>
    </div>
  );
}

interface Props {
  declared: Declared;
  entries: Entries;
  onChange: (entries: Entries) => void;
}

/** A field for each parameter, to stand in a form. `valuesOf` turns the entries into a request's parameters. */
export function ParameterForm({ declared, entries, onChange }: Props): JSX.Element {
  return (
    <div class="parameters">
      {Object.entries(declared).map(([name, parameter]) => (
        <Field
          key={name}
          name={name}
          parameter={parameter}
          entry={Object.hasOwn(entries, name) ? entries[name] : undefined}
          onEntry={(entry) => onChange({ ...entries, [name]: entry })}
        />
      ))}
    </div>
  );
}
