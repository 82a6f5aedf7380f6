"""The life cycle as Mesa's tutorial would have it: an agent object for each mosquito."""

import time

import mesa

from benchmarks.peers.life_cycle import LifeCycle, Report

_LARVAL_DAYS, _ADULT_DAY = range(5, 11), 15


class Mosquito(mesa.Agent):
    def __init__(self, model: "Village", age: int, alleles: tuple[int, int]) -> None:
        super().__init__(model)
        self.age, self.alleles, self.female = age, alleles, model.random.random() < 0.5
        self.mate: tuple[int, int] | None = None

    def live_a_day(self, survival_by_age: list[float]) -> None:
        if self.random.random() < survival_by_age[min(self.age, _ADULT_DAY)]:
            self.age += 1
        else:
            self.remove()

    def breed(self, males: list["Mosquito"], eggs: float) -> None:
        choice = self.random.choice
        self.mate = self.mate or choice(males).alleles
        for _ in range(self.model.rng.poisson(eggs)):
            Mosquito(self.model, 0, (choice(self.alleles), choice(self.mate)))


class Village(mesa.Model):
    def __init__(self, life: LifeCycle) -> None:
        super().__init__(rng=1)
        self.life, self.adults = life, 0
        for age, count in enumerate([*life.immatures, life.adults]):
            for _ in range(count):
                Mosquito(self, age, (self.random.getrandbits(1), self.random.getrandbits(1)))

    def step(self) -> None:
        life = self.life
        larvae = sum(each.age in _LARVAL_DAYS for each in self.agents)
        survival = [life.immature_survival] * _ADULT_DAY + [life.adult_survival]
        survival[_ADULT_DAY - 1] *= life.adult_survival
        for day in _LARVAL_DAYS:
            survival[day] *= (1 + larvae / life.capacity) ** (-1 / len(_LARVAL_DAYS))
        self.agents.do("live_a_day", survival)
        adults = [each for each in self.agents if each.age >= _ADULT_DAY]
        males, self.adults = [each for each in adults if not each.female], len(adults)
        for each in adults:
            if each.female:
                each.breed(males, life.eggs_per_day)


def run(life: LifeCycle, days: int) -> Report:
    village, adults, individuals = Village(life), 0, 0
    began = time.perf_counter()
    for _ in range(days):
        village.step()
        adults, individuals = adults + village.adults, individuals + len(village.agents)
    seconds = time.perf_counter() - began
    return Report(seconds, {"adults": adults / days, "individuals": individuals / days})
