// The choices of the inputs, on a stand-in for ROS.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { CloudInput } from '../../../../src/ros/node/inputs/cloudInput.js';
import { TfInput } from '../../../../src/ros/node/inputs/tfInput.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function fakeTopics(installed = []) {
  const subscribe = (type, topic, qos, callback) => {
    topics.open[topic] = { type, qos, callback };
    return { close: () => delete topics.open[topic] };
  };
  const topics = {
    open: {},
    publishers: [],
    node: { resolveTopicName: (name) => `/${name}`, getLogger: () => ({ info() {} }) },
    subscribe,
    subscribeToBytes: subscribe,
    publishersOf: () => topics.publishers,
    isInstalled: (type) => installed.includes(type),
    guard: (_, action) => action(),
  };
  return topics;
}

describe('CloudInput', () => {
  const [CLOUD, LIVOX] = ['sensor_msgs/msg/PointCloud2', 'livox_ros_driver2/msg/CustomMsg'];

  it('follows the driver to Livox’s CustomMsg and back', () => {
    const [topics, clouds] = [fakeTopics([CLOUD, LIVOX]), []];
    new CloudInput(topics, 'auto', (cloud) => clouds.push(cloud));
    topics.publishers = [{ type: LIVOX, isReliable: false }];
    vi.advanceTimersByTime(100);
    expect(topics.open.points).toMatchObject({ type: LIVOX, qos: { bestEffort: true } });
    // CDR: its header, the stamp 7 s, the frame "f", padding, and no points.
    const words = [0x100, 7, 0, 2, 0x66, 0, 0, 0, 0, 0];
    topics.open.points.callback(new Uint8Array(new Uint32Array(words).buffer));
    expect(clouds).toMatchObject([{ header: { stamp: { sec: 7 }, frame_id: 'f' }, width: 0 }]);

    topics.publishers = [{ type: CLOUD, isReliable: true }];
    vi.advanceTimersByTime(100);
    expect(topics.open.points).toMatchObject({ type: CLOUD, qos: { bestEffort: false } });
  });

  it.each([
    [LIVOX, /CustomMsg is not installed.*xfer_format/],
    ['sensor_msgs/msg/LaserScan', /LaserScan, which is no PointCloud2/],
  ])('says why it cannot read %s', (type, cause) => {
    const topics = fakeTopics([CLOUD]);
    topics.publishers = [{ type, isReliable: true }];
    expect(new CloudInput(topics, 'auto', () => {}).explainSilence()).toMatch(cause);
    expect(topics.open.points.type).toBe(CLOUD);
  });
});

describe('TfInput', () => {
  /** The share of a minute's messages on /tf, each with six transforms, that are taken. */
  function shareHeard(need, hertz, topics = fakeTopics()) {
    let heard = 0;
    new TfInput(
      topics,
      () => need,
      () => heard++,
    );
    for (let k = 0; k < 60 * hertz; k++) {
      topics.open['/tf']?.callback({ transforms: Array(6) });
      vi.advanceTimersByTime(1000 / hertz);
    }
    return heard / 60 / hertz;
  }

  it('takes all of /tf for a joint, or when there is little, and none without need', () => {
    expect([shareHeard('all', 200), shareHeard('links', 20), shareHeard('none', 20)]).toEqual([
      1, 1, 0,
    ]);
  });

  it('only looks at a busy /tf, again and again, and at once when a publisher joins', () => {
    const topics = fakeTopics();
    const share = shareHeard('links', 200, topics);
    expect(share).toBeGreaterThan(0.05);
    expect(share).toBeLessThan(0.1);
    expect(topics.open['/tf']).toBeUndefined();
    topics.publishers = [{}];
    vi.advanceTimersByTime(250);
    expect(topics.open['/tf']).toBeDefined();
  });
});
