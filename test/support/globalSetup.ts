export default function setup() {
  if (!process.env.SYLVESTER_DATA) {
    console.warn('SYLVESTER_DATA is not set: the suites on real data are skipped.');
  }
}
