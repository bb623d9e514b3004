import { element } from './elements.js';

/** The log is loaded when it is first opened. Its file is a script that leaves the text on its own element. */
export function logView(title: string, path: string): HTMLElement {
  const text = element('pre', { tabIndex: 0 }, 'Loading…');
  const details = element('details', { className: 'card' }, element('summary', {}, title), text);
  const load = () => {
    const script: HTMLScriptElement & { logText?: string } = element('script', { src: path });
    script.onload = script.onerror = () => {
      text.textContent = script.logText ?? `Cannot load ${path}. Keep the report's folder whole when you copy it.`;
      script.remove();
    };
    document.head.append(script);
  };
  details.addEventListener('toggle', load, { once: true });
  return details;
}
