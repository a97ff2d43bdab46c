// The script of the self-contained page. Its data was validated when the page was made.
import { renderReport } from '../view/report.js';

document.querySelector('main')?.append(renderReport(JSON.parse(document.getElementById('results')?.textContent ?? '')));
