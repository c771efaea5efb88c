package dev.nyala.chain.execution;

/** The terms on which one transaction runs. */
record Terms(Role role, ProducerPolicy policy, CpuBudget budget, boolean traced) {}
