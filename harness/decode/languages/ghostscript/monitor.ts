import { MAX_PIXELS, pictureDpi } from '../../../picture/sheet.js';
import { LIMITS } from '../../model.js';
import { watchOperators } from './watched-operators.js';

/** The prefix of each line that the monitor writes. Tab-separated fields follow. */
export const REPORT = '@ppdproof\t';

/** The old way to set up a printer: operators in statusdict, by how many operands they take. */
const STATUS_OPERATORS = {
  setduplexmode: 1,
  settumble: 1,
  setpapertray: 1,
  setdefaultpapertray: 1,
  setoutputtray: 1,
  setjobtimeout: 1,
  setresolution: 1,
  setpagestackorder: 1,
  setdoret: 1,
  setmargins: 2,
  setdefaulttimeouts: 3,
};

/** Operators whose effect on a printer does not show in the picture, by how many operands they take. */
const REPORTED_OPERATORS = { setuserparams: 1, startjob: 2, sethalftone: 1, setscreen: 3, setcolorscreen: 12 };

/** All other keys are reported but not applied: they would change the picture's format, or Ghostscript lacks them. */
const DRAWING_KEYS = '/PageSize /PageOffset /Install /BeginPage /EndPage';

/**
 * A PostScript program that runs job.ps and reports what it asks of the device. A printer knows its maker's operators
 * and Ghostscript does not, so errors are reported and ignored, but not between the offsets of `pages`. `level` is the
 * job's language level.
 */
export function monitor(pages: { start: number; end: number }, level = Infinity): string {
  const operators = Object.entries(STATUS_OPERATORS).map(([name, count]) => `/${name} ${count}`);
  const reported = Object.entries(REPORTED_OPERATORS).map(([name, count]) => `/${name} ${count}`);
  return String.raw`%!
40 dict begin
/asked 8 dict def
/seen statusdict dup length dict copy def
/say { (\n${REPORT.replace('\t', '\\t')}) print print (\t) print } bind def
/text { dup type /stringtype ne { 256 string cvs } if } bind def
/join { //text exec exch //text exec exch 2 copy length exch length add 1 add string
  dup 0 4 index putinterval dup 3 index length 32 put dup 4 -1 roll length 1 add 4 -1 roll putinterval } bind def
% name value tell: a line for each leaf of the value. The name's length bounds the depth.
/self currentdict def
/tell {
  dup type /dicttype eq { dup rcheck 2 index length 120 lt and { dup length 0 gt } { false } ifelse } { false } ifelse
  { { 2 index 3 -1 roll //join exec exch //self /tell get exec } forall pop }
  { (set) //say exec exch print (\t) print == } ifelse
} bind def
/done { (done) //say exec (\n) print } bind def
/fact { (fact) //say exec exch =only (\t) print == } bind def
% name value use: something that the printer must support. A dictionary gives a line for each entry.
/use { dup type /dicttype eq
  { { (uses) //say exec 2 index =only (\t) print exch =only ( ) print == } forall pop }
  { (uses) //say exec exch =only (\t) print == } ifelse } bind def
/reportPage {
  statusdict { //seen 2 index known { //seen 2 index get 1 index ne } { true } ifelse
    { //seen 2 index 2 index put (statusdict) 3 -1 roll //join exec exch //tell exec } { pop pop } ifelse } forall
  /#copies load 1 ne { (#copies) /#copies load //tell exec /#copies dup load //fact exec } if
  //done exec
  //asked //fact forall
  /dpi currentpagedevice /HWResolution get 0 get //fact exec
  /size currentpagedevice /PageSize get //fact exec flush
} bind def
/afterEndPage { dup //reportPage if } bind def
/device { setpagedevice } bind def
/request {
  dup length 0 gt { (setpagedevice) 1 index //tell exec //done exec } if
  [/Duplex /Tumble /Collate /NumCopies /ProcessColorModel /PageSize]
  { 2 copy known { 2 copy get //asked 3 1 roll put } { pop } ifelse } forall
  currentglobal false setglobal exch 8 dict
  [${DRAWING_KEYS}] { 2 index 1 index known { 2 index 1 index get 2 index 3 1 roll put } { pop } ifelse } forall
  exch pop
  dup /EndPage known { dup /EndPage [ 3 index /EndPage get /exec load //afterEndPage /exec load ] cvx put } if
  dup /PageSize known {
    dup /HWResolution [ 3 index /PageSize get aload pop mul ${MAX_PIXELS} exch div sqrt 72 mul floor
      ${pictureDpi(1, 1)} 2 copy gt { exch } if pop dup ] put
  } if
  exch setglobal //device exec
} bind def
% Not with -r, which would fix the resolution for all sizes.
<< /HWResolution [${pictureDpi(612, 792)} dup] /EndPage { exch pop 2 ne //afterEndPage exec } bind >> setpagedevice
userdict /setpagedevice { //request exec } bind put
userdict /setsystemparams { (setsystemparams) exch //tell exec //done exec } bind put
userdict /setdevparams { (setdevparams) 3 -1 roll //join exec exch //tell exec //done exec } bind put
% operands count name reportOperands: leaves the operands. In local memory, which can hold any of them.
/reportOperands { currentglobal false setglobal 3 1 roll //text exec exch array
  dup length 1 sub -1 0 { 1 index exch dup 2 index length exch sub 4 add index put } for
  dup length 1 eq { 0 get } if //tell exec //done exec setglobal } bind def
<< ${reported.join(' ')} >> { 1 index [ 3 1 roll //reportOperands /exec load
  2 index load 1 array astore 0 /get load /exec load ] cvx userdict 3 1 roll put } forall
${watchOperators(level)}
% Canon's and other makers' PPDs fetch these from systemdict by name, so that name gets a copy which holds ours.
userdict /systemdict systemdict dup length dict copy
[/setpagedevice /setsystemparams /setdevparams] { 1 index exch userdict 1 index get put } forall
aliases { 2 index 3 1 roll put } forall readonly put
/called { exch (statusdict) exch //join exec 1 index 2 add 1 roll array astore //tell exec //done exec } bind def
statusdict begin
//seen { dup xcheck
  { dup type /operatortype eq { [ exch ] cvx } if
    [ (statusdict) 3 index //join exec /called //tell /exec load 6 -1 roll /exec load ] cvx def }
  { pop pop } ifelse } forall
<< ${operators.join(' ')} >> { [ 2 index 3 -1 roll //called /exec load ] cvx def } forall
/setduplexmode [ { //asked /Duplex 2 index put } /exec load /setduplexmode load /exec load ] cvx def
/settumble [ { //asked /Tumble 2 index put } /exec load /settumble load /exec load ] cvx def
end
statusdict seen copy pop
% What a maker's own operator was asked: its name, and the operand before it.
errordict /undefined [ {
  dup type /nametype eq { dup xcheck } { false } ifelse {
    (unknown operator) 1 index //join exec count 2 gt { 2 index } { null } ifelse //tell exec //done exec
  } if } bind /exec load errordict /undefined get /exec load ] cvx put
% Clocks would make one job draw differently each time.
/ticks [0] def
[/realtime /usertime] { userdict exch { //ticks 0 2 copy get 1 add put //ticks 0 get } bind put } forall
/job (job.ps) (r) file def
{
  ${LIMITS.pages} {
    { //job cvx exec } stopped not { exit } if
    $error /newerror get not { exit } if
    (error) //say exec //job status { //job fileposition =only } if (\t) print
    $error /errorname get =only ( in ) print $error /command get ==
    //job status { //job fileposition dup ${pages.start} ge exch ${pages.end} le and } { true } ifelse
    { (fatal) //say exec (\n) print exit } if
    (error passed over) [ $error /errorname get $error /command get ] //tell exec //done exec
    $error /newerror false put clear
  } repeat
  $error /newerror false put flush
} bind end exec
`;
}
