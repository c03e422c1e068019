/** Rows are placed by arithmetic, so their height is fixed. In pixels. */
export const ROW_HEIGHT = 26;

export function styles(): string {
  return `
:host {
  all: initial; display: block; height: 100%; min-height: 240px; max-height: 100vh;
  container-type: size; color-scheme: light dark; direction: ltr;
  --back: light-dark(#fff, #14171c); --band: light-dark(#f3f5f8, #1e232b);
  --text: light-dark(#1b2230, #e6eaf0); --soft: light-dark(#566073, #a0aabb);
  --line: light-dark(#d5dae3, #353d4a); --blue: light-dark(#1259c9, #79b0ff);
  --green: light-dark(#14733a, #5fd08a); --red: light-dark(#c01c28, #ff8f8f);
  --amber: light-dark(#8f5500, #f0b849); --violet: light-dark(#7337c8, #c7a2ff);
}
:host([data-docked]) { position: fixed; inset: auto 0 0; height: 42vh; z-index: 2147483647; }
:host([data-folded]) { height: 42px; min-height: 0; }
:host([data-folded]) .rx-body, [hidden] { display: none !important; }
* { box-sizing: border-box; }
:focus-visible { outline: 2px solid var(--blue); outline-offset: -2px; }

.rx-panel {
  display: flex; flex-direction: column; height: 100%; font: 13px/1.4 system-ui, sans-serif;
  color: var(--text); background: var(--back); border: 1px solid var(--line);
}
.rx-toolbar { display: flex; flex: none; align-items: center; gap: 8px; height: 40px; padding: 0 10px; white-space: nowrap; }
.rx-count { flex: 1; overflow: hidden; text-overflow: ellipsis; color: var(--soft); }
input, button { font: inherit; color: inherit; padding: 3px 10px; border: 1px solid var(--line); border-radius: 5px; }
input { flex: 0 1 260px; min-width: 60px; background: var(--back); }
input::placeholder { color: var(--soft); }
button { background: var(--band); cursor: pointer; }

.rx-body { display: flex; flex: 1; min-height: 0; border-top: 1px solid var(--line); }
.rx-table { display: flex; flex: 1; flex-direction: column; min-width: 0; min-height: 0; }
.rx-list { flex: 1; overflow: hidden auto; overflow-anchor: none; }
.rx-list, .rx-head { scrollbar-gutter: stable; }
.rx-rows { position: relative; }
.rx-empty { position: absolute; margin: 44px 10px; color: var(--soft); }
.rx-head, .rx-row {
  display: grid; grid-template-columns: minmax(0, 23fr) minmax(0, 45fr) minmax(0, 32fr);
  column-gap: 12px; height: ${ROW_HEIGHT}px; padding: 0 10px; line-height: ${ROW_HEIGHT - 1}px;
}
.rx-head { flex: none; overflow: hidden; color: var(--soft); font-size: 12px; }
.rx-head > *, .rx-row > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.rx-row { position: absolute; inset-inline: 0; cursor: pointer; }
.rx-row[aria-level='1'] { background: var(--band); box-shadow: inset 0 1px var(--line); }
.rx-row[aria-level='1'] .rx-name, .rx-row[data-origin='true'] .rx-name { font-weight: 600; }
.rx-row[data-origin='true'] { background: color-mix(in srgb, var(--tone) 11%, var(--back)); }
.rx-row:hover { background: color-mix(in srgb, var(--blue) 8%, var(--back)); }
.rx-row[aria-selected='true'] { box-shadow: inset 0 0 0 2px var(--blue); }

[data-state] { --tone: var(--soft); }
[data-state='running'] { --tone: var(--blue); }
[data-state='succeeded'] { --tone: var(--green); }
[data-state='failed'] { --tone: var(--red); }
[data-state='undone'] { --tone: var(--amber); }
[data-state='denied'] { --tone: var(--violet); }
.rx-sign { display: inline-block; width: 18px; }
.rx-sign, .rx-verdict { color: var(--tone); }
.rx-name {
  padding-left: calc(var(--depth) * 14px);
  background: repeating-linear-gradient(90deg, transparent 0 5px, var(--line) 5px 6px, transparent 6px 14px)
    0 0 / calc(var(--depth) * 14px) 100% no-repeat;
}

.rx-time { display: flex; gap: 8px; font-size: 12px; font-weight: 400; color: var(--soft); }
.rx-duration { flex: 0 0 62px; text-align: right; font-variant-numeric: tabular-nums; }
.rx-track { position: relative; flex: 1; margin-right: 12px; }
.rx-track > * { position: absolute; }
.rx-bar { top: 7px; height: 12px; min-width: 4px; border-radius: 3px; background: var(--tone); }
[data-state='undone'] .rx-bar { background: repeating-linear-gradient(135deg, var(--tone) 0 3px, transparent 3px 5px); border: 1px solid var(--tone); }
.rx-wait { top: 12px; border-top: 2px dotted var(--soft); }
.rx-undo { top: 0; translate: -2px; font-size: 16px; font-weight: 700; color: var(--tone); }

.rx-details { flex: 0 0 30%; min-width: 0; padding: 10px 12px; overflow: auto; border-left: 1px solid var(--line); overflow-wrap: anywhere; }
.rx-details button { float: right; }
h2, h3, p, pre { margin: 0 0 4px; font-size: inherit; }
h2 { font-size: 15px; }
h3 { margin-top: 12px; color: var(--soft); }
pre { padding: 6px 8px; border-radius: 5px; background: var(--band); font: 12px/1.4 ui-monospace, monospace; white-space: pre-wrap; }
summary { margin-top: 8px; color: var(--soft); cursor: pointer; }

@container (width < 760px) {
  .rx-body { flex-direction: column; }
  .rx-details { flex-basis: 45%; border-left: 0; border-top: 1px solid var(--line); }
}
@container (width < 520px) {
  .rx-head, .rx-row { grid-template-columns: minmax(0, 4fr) minmax(0, 5fr) minmax(0, 2fr); column-gap: 6px; }
  .rx-duration, .rx-count { display: none; }
}
@media (forced-colors: active) { .rx-bar { border: 6px solid; } .rx-row[aria-selected='true'] { outline: 2px solid; } }`;
}
