/** The prefix of the name that stands for a watched operator. */
const ALIAS = 'ppdproof.';

const ifChanged = (name: string) => `dup current${name.slice(3)} ne { /${name} 1 index //use exec } if`;
const ifEntry = (key: string, values: string) =>
  `dup type /dicttype eq { dup /${key} known { dup /${key} get << ${values} >> exch known } { false } ifelse } { false } ifelse`;

/**
 * Operators whose effect depends on the device, each with code that reports its operands. Renderers set the defaults
 * on some pages only, so a call that changes nothing is not reported.
 */
const DEVICE_OPERATORS: Record<string, string> = {
  ...Object.fromEntries(
    ['overprint', 'overprintmode', 'blackgeneration', 'undercolorremoval', 'colorrendering', 'flat', 'smoothness'].map(
      (state) => [`set${state}`, ifChanged(`set${state}`)],
    ),
  ),
  setstrokeadjust: '/setstrokeadjust 1 index //use exec',
  settransfer: 'dup length 0 ne { /settransfer 1 index //use exec } if',
  setcolortransfer: '4 copy 4 { dup length 0 ne { /setcolortransfer exch //use exec } { pop } ifelse } repeat',
  settrapparams: '/settrapparams 1 index //use exec',
};

/** What each language level adds: an operator, with the test of its operands unless it is new as a whole. */
const LEVELS: Record<number, Record<string, string>> = {
  2: always('filter setcolorspace makepattern execform rectfill rectstroke selectfont xshow xyshow yshow glyphshow'),
  3: {
    ...always('shfill clipsave cliprestore composefont findcolorrendering settrapzone'),
    filter: 'dup /FlateDecode eq 1 index /ReusableStreamDecode eq or',
    image: ifEntry('ImageType', '3 0 4 0'),
    makepattern: `1 index ${ifEntry('PatternType', '2 0')} exch pop`,
    setcolorspace: 'dup type /arraytype eq { dup 0 get /DeviceN eq } { false } ifelse',
  },
};

function always(names: string): Record<string, string> {
  return Object.fromEntries(names.split(' ').map((name) => [name, 'true']));
}

/**
 * PostScript that defines `aliases`, and makes the operators above call `use` with a name and a value. Those of a level
 * are watched only in a job that states a lower one.
 *
 * A procedure cannot stand in for an operator: `bind` would leave its name, and a job that redefines the operator in terms
 * of itself would never end. So each operator's name gets an executable name as its value, and `bind` inserts that.
 */
export function watchOperators(level: number): string {
  const checks = { ...DEVICE_OPERATORS };
  for (const [needed, operators] of Object.entries(LEVELS).filter(([needed]) => Number(needed) > level))
    for (const [name, test] of Object.entries(operators)) {
      const what = name === 'filter' ? 'dup 64 string cvs (filter) //join exec' : `(${name})`;
      checks[name] = `${checks[name] ?? ''} ${test} { ${what} cvn (of level ${needed}) exch //use exec } if`;
    }
  // A packed procedure could not be changed.
  Object.assign(checks, { bind: 'dup //insertAliases exec', setpacking: 'pop false' });
  const each = (line: (name: string) => string) => Object.keys(checks).map(line).join('\n');
  return `/aliases << ${each((name) => `/${name} /${ALIAS}${name} cvx`)} >> def
/insertAliases { dup type /arraytype eq { dup wcheck } { false } ifelse {
  0 1 2 index length 1 sub { 2 copy get dup xcheck { dup type /nametype eq
    { //aliases 1 index known { dup load //aliases 3 -1 roll get 2 copy eq
      { pop 2 index 3 1 roll put } { pop pop pop } ifelse } { pop pop } ifelse }
    { exch pop //self /insertAliases get exec } ifelse } { pop pop } ifelse } for
} if pop } bind def
${each((name) => `/${name} where { pop userdict /${ALIAS}${name} { ${checks[name]} ${name} } bind put } { aliases /${name} undef } ifelse`)}
aliases userdict copy pop`;
}

/** Writes the watched operators in a procedure's text as the interpreter would. */
export function withoutAliases(text: string): string {
  return text.replace(/\bppdproof\.([a-z]+)/g, (alias, name: string) => (isWatched(name) ? `--${name}--` : alias));
}

function isWatched(name: string): boolean {
  return [DEVICE_OPERATORS, ...Object.values(LEVELS), always('bind setpacking')].some((table) => name in table);
}
