// threads-application.js as a script that prints its outcome.
import main from './threads-application.js';

console.log(JSON.stringify(await main()));
