const [program, argument] = process.argv.slice(2);
const { default: main } = await import(`./${program}`);
console.log(JSON.stringify(await main(JSON.parse(argument))));
