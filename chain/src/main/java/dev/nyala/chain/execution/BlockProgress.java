package dev.nyala.chain.execution;

import dev.nyala.chain.resource.BlockResources;

/**
 * The totals of the transactions that a block has committed so far. Every transaction adds to them,
 * so they are kept here and not in rows that all transactions would write.
 *
 * @param resources the CPU and NET that the block has used and has left
 * @param globalSequence the number of actions that the chain has ever run
 */
public record BlockProgress(
    BlockResources resources, long globalSequence, ProposedValidators proposals) {}
