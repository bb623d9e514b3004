import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { assembled } from '../../../support/pcl-xl.js';
import { project } from '../../../support/project.js';

/** One square inch at 600 dpi, with two dots in a rectangle and two in an image. */
const JOB = `) HP-PCL XL;2;0\n${assembled(`UnitsPerMeasure:d1=600,600 Measure:c0=0 BeginSession SourceType:c0=0 DataOrg:c0=1
  OpenDataSource CustomMediaSize:d1=1,1 CustomMediaSizeUnits:c0=0 BeginPage ColorSpace:c0=1 SetColorSpace
  NullPen:c0=0 SetPenSource BoundingBox:e1=0,0,1,2 Rectangle Point:d3=2,0 SetCursor ColorMapping:c0=0 ColorDepth:c0=2
  SourceWidth:c1=2 SourceHeight:c1=2 DestinationSize:d1=2,2 BeginImage
  StartLine:c1=0 BlockHeight:c1=2 CompressMode:c0=0 ReadImage #ff00000000ff0000 EndImage EndPage EndSession`)}`;

test.each([
  [300, [128, 128, 255, 255]],
  [600, [0, 255, 255, 0]],
])('inspect --dpi %i draws a page of paths and images at that resolution', async (dpi, levels) => {
  const here = project({ job: Buffer.from(JOB, 'latin1') });
  await here.start(['inspect', 'job', '--png', 'pages', '--dpi', String(dpi)]);
  const { width, data } = PNG.sync.read(readFileSync(here.path('pages/page-1.png')));
  expect([width, ...[0, 4, 8, 12].map((at) => data[at])]).toEqual([dpi, ...levels]);
});
