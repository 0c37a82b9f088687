import type { ComponentChildren } from 'preact';
import type { Place } from './data';
import { useHost } from './host';

export function Card(props: { title: string; wide?: boolean; tools?: ComponentChildren; children: ComponentChildren }) {
  return (
    <section class={props.wide ? 'card wide' : 'card'} aria-label={props.title}>
      <header>
        <h2>{props.title}</h2>
        {props.tools}
      </header>
      {props.children}
    </section>
  );
}

export function SourceLink({ place, children }: { place: Place; children: string }) {
  const host = useHost();
  return (
    <button class="link" title={`${children}\nGo to line ${place.line}`} onClick={() => host.open(place)}>
      {children}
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
  return <span class={status === 'optimal' ? 'status good' : 'status'}>{status}</span>;
}
