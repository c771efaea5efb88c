package dev.nyala.chain.consensus;

import dev.nyala.protocol.block.SignedBlock;

/** A block that this node has made, with its validated state. */
public record ProducedBlock(SignedBlock block, BlockState state) {}
