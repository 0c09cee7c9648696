"""A home battery that learns when to charge, on a new synthetic day in every episode.

    python examples/battery.py MODEL

Energy is cheap at night and dear in the evening, and exports earn little. So the battery should
fill at night with about as much as the home will use later, which differs from day to day.
"""

import argparse
from collections.abc import Callable
from enum import IntEnum

import gymnasium
import numpy as np

from fleetdiff.serving.gym import FreshScenario

CAPACITY_KWH = 5.0
POWER_KW = 2.5
EFFICIENCY = 0.9  # of the round trip, counted when charging
PRICES = np.array([0.10] * 6 + [0.25] * 10 + [0.45] * 5 + [0.25] * 3)  # a kWh, hour by hour
EXPORT_PRICE = 0.05
CHARGE_LEVELS = 6  # that the learner tells apart

Policy = Callable[[np.ndarray], int]


class Action(IntEnum):
    IDLE = 0
    CHARGE = 1
    SUPPLY = 2  # cover the home's load


class HomeBattery(gymnasium.Env):
    """One day in hourly steps, from an empty battery. The reward is minus the hour's bill.

    The observation is the hour, the stored kWh and the home's load in kW.
    """

    def __init__(self) -> None:
        self.action_space = gymnasium.spaces.Discrete(len(Action))
        self.observation_space = gymnasium.spaces.Box(
            np.float32([0, 0, -1000]), np.float32([24, CAPACITY_KWH, 1000])
        )

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        day = (options or {}).get("scenario", np.full((1, 24), 0.5))  # kW [channel, step]
        self.load_kw = day[0].reshape(24, -1).mean(axis=1)
        self.hour, self.stored_kwh = 0, 0.0
        return self._observation(), {}

    def step(self, action):
        grid_kwh = float(self.load_kw[self.hour])
        if action == Action.CHARGE:
            bought = min(POWER_KW, (CAPACITY_KWH - self.stored_kwh) / EFFICIENCY)
            self.stored_kwh += bought * EFFICIENCY
            grid_kwh += bought
        elif action == Action.SUPPLY:
            supplied = min(POWER_KW, self.stored_kwh, max(grid_kwh, 0))
            self.stored_kwh -= supplied
            grid_kwh -= supplied
        bill = grid_kwh * (PRICES[self.hour] if grid_kwh > 0 else EXPORT_PRICE)
        self.hour += 1
        return self._observation(), -float(bill), self.hour == 24, False, {}

    def _observation(self) -> np.ndarray:
        return np.float32([self.hour, self.stored_kwh, self.load_kw[min(self.hour, 23)]])


def state(observation: np.ndarray) -> tuple[int, int]:
    hour, stored_kwh, _ = observation
    return int(hour), round(float(stored_kwh) / CAPACITY_KWH * (CHARGE_LEVELS - 1))


def learn(env: gymnasium.Env, episodes: int, seed: int = 0) -> Policy:
    """Tabular Q-learning on the saving: what the home would have paid anyway is only noise."""
    random = np.random.default_rng(seed)
    values = np.zeros((25, CHARGE_LEVELS, len(Action)))
    visits = np.zeros_like(values)
    for episode in range(episodes):
        observation, _ = env.reset(seed=seed if episode == 0 else None)
        done = False
        while not done:
            here, load_kw = state(observation), observation[2]
            usual_bill = load_kw * (PRICES[here[0]] if load_kw > 0 else EXPORT_PRICE)
            explore = random.random() > episode / episodes
            action = random.integers(len(Action)) if explore else values[here].argmax()
            observation, reward, done, _, _ = env.step(action)
            target = reward + usual_bill + values[state(observation)].max()
            visits[*here, action] += 1
            values[*here, action] += (target - values[*here, action]) / visits[*here, action] ** 0.6
    return lambda observation: int(values[state(observation)].argmax())


def mean_bill(env: gymnasium.Env, policy: Policy, episodes: int = 200, seed: int = 1) -> float:
    """The same seed shows every policy the same days, which are not those it learned on."""
    total = 0.0
    for episode in range(episodes):
        observation, _ = env.reset(seed=seed if episode == 0 else None)
        done = False
        while not done:
            observation, reward, done, _, _ = env.step(policy(observation))
            total -= float(reward)
    return total / episodes


def main() -> None:
    parser = argparse.ArgumentParser(description="Learn to run a home battery on synthetic days.")
    parser.add_argument("model", help="a model of household load: a registered name or a folder")
    parser.add_argument("--episodes", type=int, default=2000)
    arguments = parser.parse_args()
    with FreshScenario(HomeBattery(), arguments.model) as env:
        policy = learn(env, arguments.episodes)
        print(f"Daily bill, doing nothing:  {mean_bill(env, lambda _: Action.IDLE):.2f}")
        print(f"Daily bill, learned policy: {mean_bill(env, policy):.2f}")


if __name__ == "__main__":
    main()
