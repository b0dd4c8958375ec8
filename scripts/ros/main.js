// Prints the shell commands that enter the ROS environment. See with-ros.
import { exportCommands } from './environment.js';
import { prepareRos } from './prepareRos.js';
import { runSetup } from './prerequisites.js';

await runSetup(async () => console.log(exportCommands(process.env, await prepareRos(process.env))));
