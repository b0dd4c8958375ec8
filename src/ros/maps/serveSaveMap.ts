import type { Topics } from '../rcl/topics.js';
import type { KeptMap } from './keptMap.js';
import type { SaveAnswer, SaveRequest } from './mapProtocol.js';

/** ~/save_map answers once the file is written, and the node runs on meanwhile. */
export function serveSaveMap(topics: Topics, pipeline: () => { keptMap?: KeptMap } | undefined) {
  const logger = topics.node.getLogger();
  async function save(request: SaveRequest): Promise<SaveAnswer> {
    const keptMap = pipeline()?.keptMap;
    if (keptMap) return keptMap.save(request);
    const message = pipeline()
      ? 'no map is kept; start the node with map_folder set'
      : 'the node is not configured';
    return { success: false, message };
  }
  topics.node.createService<SaveRequest>(
    'sylvester_odometry/srv/SaveMap',
    '~/save_map',
    (request, response) => {
      void save(request).then((answer) =>
        topics.guard('~/save_map', () => {
          if (answer.success) logger.info(answer.message);
          else logger.error(`the map was not saved: ${answer.message}`);
          response.send(answer);
        }),
      );
    },
  );
}
