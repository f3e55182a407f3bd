// The script of report.html. The build bundles it, with its libraries, into dist/report.
import type { PageData } from '../model.js';
import { showFilm } from './player.js';
import { showChart } from './plots.js';

const byId = (id: string): HTMLElement => document.getElementById(id)!;

const { film, average, lines = [], charts } = JSON.parse(byId('data').textContent) as PageData;
for (const chart of lines) showChart(byId('lines'), chart);
for (const chart of charts) showChart(byId('charts'), chart);
if (film) showFilm(byId('film'), film);
if (average) showFilm(byId('average'), average, { isStill: true });
