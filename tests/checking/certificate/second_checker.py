"""A second reading of docs/certificates.md, as literal as can be. It shares no code with the checker."""

import gzip
import hashlib
import io
import re
from collections import Counter
from decimal import Decimal
from itertools import accumulate
from math import gcd, prod
from types import SimpleNamespace as Node


class RefusedError(Exception):
    pass


def need(condition):
    if not condition:
        raise RefusedError


def accepts(instance, content):
    try:
        head = (
            rb"packing certificate 1\nsha256 (\w{64})\n(bound (\d{1,15}(?:\.\d{1,9})?)\njob (\w{64})\n(.*))"
        )
        found = re.fullmatch(head, content, re.DOTALL)
        need(found and hashlib.sha256(found[2]).hexdigest() == found[1].decode())
        Proof(instance, Decimal(found[3].decode()), found[4].decode(), gzip.decompress(found[5])).check()
    except RefusedError:
        return False
    return True


class Proof:
    def __init__(self, job, bound, fingerprint, proof):
        def whole(size):
            return int((size or 0) * 10**9)

        z, s, m, t = map(whole, (bound, job.spacing, job.margin, job.sheet_length))
        w0, s0, shapes = whole(job.width) - 2 * m + s, t - 2 * m + s, Counter()
        for item in job.items:
            pose = (whole(item.length) + s, whole(item.width) + s)
            poses = {pose, pose[::-1]} if job.may_rotate(item) else {pose}
            shapes[tuple(sorted(p for p in poses if p[1] <= w0 and not (t and p[0] > s0)))] += item.quantity
        order = sorted(shapes, key=lambda poses: (-poses[0][1], -poses[0][0], len(poses)))
        text = f"{whole(job.width)} {s} {m} {t} {job.guillotine:d}"
        text += "".join(f" {p[0][0]} {p[0][1]} {len(p)} {shapes[p]}" for p in order)
        need(z > 0 and hashlib.sha256(text.encode()).hexdigest() == fingerprint)
        g, h = (gcd(*(pose[axis] for poses in order for pose in poses)) for axis in (0, 1))
        if max(map(len, order)) == 2:
            g = h = gcd(g, h)
        self.quantity = {n: shapes[poses] for n, poses in enumerate(order)}
        self.poses = {(n, p): (a // g, b // h) for n, own in enumerate(order) for p, (a, b) in enumerate(own)}
        k, self.sheet = ((z - 1) // t, s0 // g) if t else (0, 0)
        r = (z - k * t - 2 * m + s - 1) // g
        self.box = [k * self.sheet + (0 if all(r < a for a, _ in self.poses.values()) else r), w0 // h]
        self.stream = io.BytesIO(proof)

    def line(self):
        text = self.stream.readline()
        need(re.fullmatch(rb"[a-z]+( \d{1,18})*\n", text))
        return [text.split()[0].decode(), *map(int, text.split()[1:])]

    def least(self, shape, value):
        return min(value(key) for key in self.poses if key[0] == shape)

    def knapsack(self, axis, room, shift, weights, quantity):
        best = {0: 0}
        for shape, count in quantity.items():
            own = [(self.poses[key][axis], weight) for key, weight in weights.items() if key[0] == shape]
            for _ in range(min(count, room // min(own)[0]) if own else 0):
                for cells, total in list(best.items()):
                    for side, weight in own:
                        if (reach := cells + (side >> shift)) <= room >> shift:
                            best[reach] = max(best.get(reach, 0), total + weight)
        return lambda t: t and max(total for cells, total in best.items() if cells <= t >> shift)

    def fill(self, shift, quantity, without=None):
        widths = {key: pose[1] for key, pose in self.poses.items() if key != without and quantity[key[0]]}
        most = self.knapsack(1, self.box[1], shift, widths, quantity)
        return lambda t: 0 if all(t < width for width in widths.values()) else min(t, most(t))

    def scale(self, axis, room):
        match self.line():
            case ["weights", shift, *values] if len(values) == len(self.poses):
                weights = dict(zip(self.poses, values, strict=True))
                return weights, self.knapsack(axis, room, shift, weights, self.quantity)
            case ["wide", u] if 2 * u <= room + 1:

                def f(t):
                    return room if t > room - u else t if t >= u else 0

                return {key: f(pose[axis]) for key, pose in self.poses.items()}, f
        raise RefusedError

    def tree_scale(self, axis):
        weights, capacity = self.scale(axis, whole := self.box[axis])
        cell = next(2**e for e in range(63) if whole // 2**e < 1024)
        demands = {
            n: [self.least(n, lambda key: weights[key] * self.poses[key][1 - axis])] * q
            for n, q in self.quantity.items()
        }
        return axis, demands, lambda room: capacity(min(whole, (room // cell + 1) * cell - 1))

    def given_scale(self, axis, values):
        need(len(values) == 2 * sum(self.quantity.values()) and sum(values) < 2**62 // self.box[1 - axis])
        cell = next(2**e for e in range(63) if self.box[axis] // 2**e < 1024)
        best, demands, given = {0: 0}, {}, iter(values)
        for n, q in self.quantity.items():
            poses = [pose for key, pose in self.poses.items() if key[0] == n]
            for _ in range(q):
                own = [(poses[0], next(given)), (poses[-1], next(given))]
                demands.setdefault(n, []).append(min(weight * pose[1 - axis] for pose, weight in own))
                for cells, total in list(best.items()):
                    for pose, weight in own:
                        if (reach := cells + pose[axis] // cell) < 1024:
                            best[reach] = max(best.get(reach, 0), total + weight)
        most = list(accumulate((best.get(cells, 0) for cells in range(1024)), max))
        return axis, demands, lambda room: most[room // cell]

    def check(self):
        while self.step():
            pass
        need(not self.stream.read())

    def step(self):
        (length, width), quantity = self.box, self.quantity
        self.poses = {
            k: (a, b) for k, (a, b) in self.poses.items() if a <= length and b <= width and k[0] in quantity
        }
        line = self.line()
        need((line == ["misfit"]) == ({key[0] for key in self.poses} != set(quantity)))
        match line:
            case ["misfit"]:
                return False
            case ["keep", *kept] if len(kept) == len(quantity):
                need(all(new <= old for new, old in zip(kept, quantity.values(), strict=True)))
                self.quantity = {n: new for n, new in zip(quantity, kept, strict=True) if new}
                return True
            case ["transpose"]:
                self.box, self.poses = [width, length], {key: pose[::-1] for key, pose in self.poses.items()}
            case ["shrink", shift, new] if self.fill(shift, quantity)(width) <= new:
                self.box[1] = new
            case ["grow", shift, n, p, new] if (n, p) in self.poses:
                (a, b), fill = self.poses[n, p], self.fill(shift, {**quantity, n: quantity[n] - 1}, (n, p))
                need(b <= new)
                need(
                    all(
                        c * new + fill(width - c * b) <= width
                        for c in range(1, min(quantity[n], width // b) + 1)
                    )
                )
                self.poses[n, p] = (a, new)
            case ["peel"]:
                for n in [n for n in quantity if self.least(n, lambda key: self.poses[key][1]) == width]:
                    self.box[0] -= quantity.pop(n) * self.least(n, lambda key: self.poses[key][0])
                need(self.box[0] >= 0)
            case ["weigh" | "sheets" as word] if word == "weigh" or self.sheet:
                sheet = self.sheet if word == "sheets" else 0
                (f, along), (g, across) = self.scale(0, sheet or length), self.scale(1, width)
                supply = length // sheet * along(sheet) + along(length % sheet) if sheet else along(length)
                demand = sum(q * self.least(n, lambda key: f[key] * g[key]) for n, q in quantity.items())
                need(demand > supply * across(width))
                return False
            case ["tree", symmetry, c, d] if quantity and c + d <= 64:
                Tree(self, symmetry, [self.tree_scale(axis) for axis in [1] * c + [0] * d])
                return False
            case _:
                raise RefusedError
        self.sheet = 0
        return True


class Tree:
    def __init__(self, proof, symmetry, scales):
        self.proof, self.scales, self.mirror, (self.length, self.width) = (
            proof,
            dict(enumerate(scales)),
            symmetry - 2,
            proof.box,
        )
        poses, quantity = proof.poses, proof.quantity
        self.sides = [
            {n: proof.least(n, lambda key, axis=axis: poses[key][axis]) for n in quantity} for axis in (0, 1)
        ]
        area = {n: proof.least(n, lambda key: prod(poses[key])) for n in quantity}
        sigma = prod(proof.box) - sum(quantity[n] * area[n] for n in quantity)
        self.on = int(sigma >= 0 and prod(proof.box) < 2**62)
        self.area = {n: self.on * area[n] for n in area}
        order = sorted(poses, key=lambda key: (-poses[key][1], -poses[key][0], key))
        self.choices = [(key[0], *poses[key], self.on * (prod(poses[key]) - area[key[0]])) for key in order]
        need(
            symmetry == 0
            or self.mirror in quantity
            or (symmetry == 1 and not any(c[3] for c in self.choices))
        )
        self.half = self.length // 2 if symmetry == 1 else 0
        self.memory, self.weights, self.dead, self.unstackable = [], [], 0, 0
        slack = self.on * sigma
        root = Node(x=0, started=[], left=Counter(quantity), slack=slack, early=slack // 2, spare=0, since=0)
        self.visit(root, [root], 0)

    def move(self):
        number = 0
        for group in range(5):
            need(byte := self.proof.stream.read(1))
            number += (byte[0] & 127) << 7 * group
            if byte[0] < 128:
                self.weights = self.weights if number % 8 >= 6 else []
                return number % 8, number // 8
        raise RefusedError

    def free(self, node, t):
        return self.width - sum(width for _, end, width in node.started if end > t)

    def visit(self, node, columns, following):
        count, free = len(self.choices), self.free(node, node.x)

        def can_start(shape, length, width, _):
            return node.left[shape] and width <= free and node.x + length <= self.length

        def excused(until):
            passed = self.choices[following:until]
            return following <= until and all(
                not can_start(*c) or c[2] <= node.spare or c[3] > node.slack for c in passed
            )

        while True:
            match self.move():
                case 0, a if a < count and can_start(*self.choices[a]) and excused(a):
                    shape, length, width, excess = self.choices[a]
                    child = Node(**vars(node))
                    child.started = [*node.started, (node.x, node.x + length, width)]
                    child.left, child.slack = node.left - Counter([shape]), node.slack - excess
                    self.visit(child, columns, a)
                    following = a + 1
                    self.dead = 0 if len(node.started) < self.dead else self.dead
                case 2 | 3 | 4 as kind, a if node.left and excused(count):
                    following = count + 1
                    need((free == self.width) == ((kind, a) == (3, 0)))
                    if free < self.width:
                        self.next_column(node, columns, free, kind, a)
                case 1, 0 if following > count:
                    return
                case 1, 1 | 2 as a if (
                    following > count and node is columns[-1] and node.since == self.unstackable
                ):
                    need(prod(q + 1 for q in self.proof.quantity.values()) < 2**63)
                    self.memory = [node, *(self.memory if a == 1 else [])]
                    return
                case 1, 3 if self.dead:
                    break
                case 1, a if a >= 4 and self.overflows(node, a - 4):
                    return
                case 6, a if self.weights is not None and len(self.weights) < 2 * sum(
                    self.proof.quantity.values()
                ):
                    self.weights.append(a)
                case 7, a if a < 128 and self.weights:
                    self.scales[a // 2], self.weights = self.proof.given_scale(a % 2, self.weights), None
                case 5, a if a >= 1024 and a % 1024 + a // 1024 <= len(node.started):
                    pieces = node.started[a % 1024 :][: a // 1024]
                    slots = sorted({piece[0] for piece in pieces})
                    crossing = [([i for i, t in enumerate(slots) if x <= t < end], b) for x, end, b in pieces]
                    self.stack(crossing, set(), [0] * len(slots))
                    self.dead = a % 1024 + a // 1024
                    break
                case _:
                    raise RefusedError
        self.unstackable += 1

    def next_column(self, node, columns, free, kind, a):
        new = Node(**vars(node))
        new.x = min(end for _, end, _ in node.started if end > node.x)
        new.slack -= self.on * free * (new.x - node.x)
        new.early -= self.on * free * max(0, min(new.x, self.half) - node.x)
        new.spare, new.since = free if columns[-1].since == self.unstackable else 0, self.unstackable
        if kind == 2:
            need(a == 0 and not self.holds(new, columns, 2))
            self.visit(new, [*columns, new], 0)
        elif kind == 3:
            need(self.holds(new, columns, a))
        else:
            need(a < len(self.memory))
            old = self.memory[a]
            need(old.left == new.left and old.x <= new.x and not old.x < self.half < new.x)
            turns = {new.x} | {end for _, end, _ in old.started + new.started if end > new.x}
            need(all(self.free(old, t) >= self.free(new, t) for t in turns))

    def lines(self, node, axis):
        running = sorted((end, width) for _, end, width in node.started if end > node.x)
        free, ends = self.free(node, node.x), [node.x, *(end for end, _ in running), self.length]
        if axis == 0:
            return [(self.length - end, width) for end, width in [*running[::-1], (node.x, free)]]
        return [
            (free + sum(b for _, b in running[:i]), ends[i + 1] - ends[i]) for i in range(len(running) + 1)
        ]

    def waste(self, node, axis, limit=2**99):
        waste = stored = 0
        for room, span in self.lines(node, axis):
            holds, limit = self.on * room * max(0, min(span, limit)), limit - span
            fitting = sum(q * self.area[n] for n, q in node.left.items() if self.sides[axis][n] <= room)
            stores = min(holds, fitting - stored)
            waste, stored = waste + holds - stores, stored + stores
        return waste

    def holds(self, node, columns, reason):
        if reason == 1:
            return any(self.sides[0][n] > self.length - node.x for n in node.left)
        if reason == 2:
            n = self.mirror
            is_late = n >= 0 and node.x > (self.length - self.sides[0][n]) // 2
            return node.early < 0 or (is_late and node.left[n] == self.proof.quantity[n])
        if reason == 3:
            return any(
                node.left[shape]
                and a <= node.x - column.x
                and all(b <= c.spare for c in [*columns[i + 1 :], node])
                for i, column in enumerate(columns)
                for shape, a, b, _ in self.choices
            )
        if reason in (4, 5):
            return self.waste(node, 5 - reason) > node.slack
        if reason == 6:
            return self.waste(node, 1, self.half - node.x) > node.early
        return self.overflows(node, reason - 7)

    def overflows(self, node, number):
        need(number in self.scales)
        axis, demands, capacity = self.scales[number]
        supply = sum(span * capacity(room) for room, span in self.lines(node, axis))
        return supply < sum(sum(demands[n][:q]) for n, q in node.left.items())

    def stack(self, pieces, laid, heights):
        waiting = [piece for i, piece in enumerate(pieces) if i not in laid]
        loads = [sum(width for slots, width in waiting if slot in slots) for slot in range(len(heights))]
        need(any(loads))
        # The last entry is the height past both ends.
        heights = [height if load else self.width for height, load in zip(heights, loads, strict=True)] + [
            self.width
        ]
        y = min(heights)
        first = heights.index(y)
        after = next(slot for slot in range(first, len(heights)) if heights[slot] != y)
        for i, (slots, width) in enumerate([*pieces, ([], 0)]):
            has_twin = i > 0 and i - 1 not in laid and pieces[i - 1] == (slots, width)
            if i in laid or has_twin or not all(first <= slot < after for slot in slots):
                continue
            gap = range(first, slots[0] if slots else after)
            new = min(heights[first - 1], y + width if slots else heights[after])
            if all(new + loads[slot] <= self.width for slot in gap):
                need(self.move() == (6, i))
                child = [
                    new if s in gap else y + width if s in slots else h for s, h in enumerate(heights[:-1])
                ]
                self.stack(pieces, laid | {i} if slots else laid, child)
        need(self.move() == (7, 0))
