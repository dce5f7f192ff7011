// AssemblyScript: shortens a round trip through 1,000 random towns. It never looks at a token.
const TOWNS = 1000;
const x = new StaticArray<f64>(TOWNS);
const y = new StaticArray<f64>(TOWNS);
// A stop can come between any two iterations, so a move is made in one copy and a single store switches to it.
const tours = new StaticArray<i32>(2 * TOWNS);
let current = 0;

Math.seedRandom(1);
for (let town = 0; town < TOWNS; town++) {
  x[town] = Math.random();
  y[town] = Math.random();
  tours[town] = town;
}

function townAt(place: i32): i32 {
  return tours[current + (place % TOWNS)];
}

function distance(from: i32, to: i32): f64 {
  return Math.hypot(x[townAt(from)] - x[townAt(to)], y[townAt(from)] - y[townAt(to)]);
}

export function length(): f64 {
  let total = 0.0;
  for (let place = 0; place < TOWNS; place++) total += distance(place, place + 1);
  return total;
}

/** Tries reversing a random stretch of the trip, this many times. */
export function improve(attempts: f64): f64 {
  for (let attempt = 0.0; attempt < attempts; attempt++) {
    const a = i32(Math.random() * TOWNS);
    const b = i32(Math.random() * TOWNS);
    if (a >= b || distance(a, b) + distance(a + 1, b + 1) >= distance(a, a + 1) + distance(b, b + 1))
      continue;
    const next = TOWNS - current;
    for (let place = 0; place < TOWNS; place++) {
      tours[next + place] = townAt(place > a && place <= b ? a + 1 + b - place : place);
    }
    current = next;
  }
  return length();
}
