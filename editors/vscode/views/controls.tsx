import type { ComponentChildren } from 'preact';
import type { Action, Place, Setup } from './data';
import { formatHorizon } from './format';
import { useHost } from './host';

export function Card(props: { title: string; wide?: boolean; tools?: ComponentChildren; children: ComponentChildren }) {
  return (
    <section class={props.wide ? 'card wide' : 'card'} aria-label={props.title}>
      <header>
        <h2>{props.title}</h2>
        <div class="tools">{props.tools}</div>
      </header>
      {props.children}
    </section>
  );
}

/** `short` stands in for a long name. */
export function SourceLink({ place, short, children }: { place: Place; short?: string; children: string }) {
  const host = useHost();
  return (
    <button
      class="link"
      aria-label={children}
      title={`${children}\nGo to line ${place.line}`}
      onClick={() => host.open(place)}
    >
      {short ?? children}
    </button>
  );
}

export function Search(props: { label: string; value: string; onChange: (value: string) => void }) {
  return (
    <input
      type="search"
      placeholder={props.label}
      aria-label={props.label}
      value={props.value}
      onInput={(event) => props.onChange(event.currentTarget.value)}
    />
  );
}

export function Choice(props: { label: string; options: string[]; value: number; onChange: (index: number) => void }) {
  return (
    <select
      aria-label={props.label}
      value={props.value}
      onChange={(event) => props.onChange(event.currentTarget.selectedIndex)}
    >
      {props.options.map((option, index) => (
        <option value={index}>{option}</option>
      ))}
    </select>
  );
}

export function Swatch({ colour }: { colour: string }) {
  return <span class="swatch" style={{ background: colour }} />;
}

export function Figure(props: { label: string; main?: boolean; children: ComponentChildren }) {
  return (
    <div class={props.main ? 'figure main' : 'figure'}>
      <dt>{props.label}</dt>
      <dd>{props.children}</dd>
    </div>
  );
}

export function Status({ status }: { status: string }) {
  return <span class={`status ${tones[status] ?? ''}`}>{status}</span>;
}

const tones: Partial<Record<string, string>> = {
  optimal: 'good',
  pending: 'idle',
  infeasible: 'bad',
  unbounded: 'bad',
  'infeasible-or-unbounded': 'bad',
  error: 'bad',
};

/** Only an editor shows it. */
export function ActionButton({
  primary,
  label,
  children,
  ...action
}: Action & { primary?: boolean; label?: string; children: string }) {
  const { act } = useHost();
  return act ? (
    <button class={primary ? 'primary' : 'action'} aria-label={label} onClick={() => act(action)}>
      {children}
    </button>
  ) : null;
}

export function SetupFigures({ setup }: { setup: Setup }) {
  return (
    <>
      <Figure label="Horizon">{formatHorizon(setup)}</Figure>
      <Figure label="Overrides">
        {setup.overrides.length === 0 ? 'none' : setup.overrides.map((phrase) => <code>{phrase}</code>)}
      </Figure>
    </>
  );
}

export function Notes({ notes }: { notes: string[] }) {
  return (
    <>
      {notes.map((note) => (
        <p class="note">{withCode(note)}</p>
      ))}
    </>
  );
}

/** gbomlc's messages have code in backticks. */
export function withCode(message: string): ComponentChildren {
  return message.split(/`([^`]*)`/).map((part, i) => (i % 2 ? <code>{part}</code> : part));
}
