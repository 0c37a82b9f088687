// What the stand-alone pages share.

import { type ComponentChild, render } from 'preact';
import './style/index.css';

/** The JSON that gbomlc put into the page. */
export function pageData(): unknown {
  return JSON.parse(document.getElementById('data')?.textContent ?? 'null');
}

export function showPage(title: string, content: ComponentChild): void {
  document.title = title;
  const root = document.body.appendChild(document.createElement('div'));
  root.className = 'page';
  render(content, root);
}

export function ThemeSwitch() {
  const flip = () => {
    document.body.dataset.theme = getComputedStyle(document.body).colorScheme === 'dark' ? 'light' : 'dark';
  };
  return (
    <button
      class="theme"
      aria-label="Switch between light and dark"
      title="Switch between light and dark"
      onClick={flip}
    >
      ◐
    </button>
  );
}

export function download(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
