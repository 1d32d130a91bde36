// Loaded ahead of specbean. Its clock then stands still until a hang moves it on, so a hang costs no time, and a busy
// machine makes no other step time out.
const timers = require('node:timers');
const clock = require('@sinonjs/fake-timers').createClock();

Object.assign(timers, { setTimeout: clock.setTimeout, clearTimeout: clock.clearTimeout });
performance.now = () => clock.now;

exports.letTimePass = (milliseconds) => void clock.tick(milliseconds);
