package dev.nyala.chain.consensus.fork;

import java.util.List;

/**
 * The way from one block to another, through their common ancestor.
 *
 * @param undo the blocks to take back, newest first
 * @param apply the blocks to execute, oldest first
 */
public record ForkSwitch<T>(List<ForkNode<T>> undo, List<ForkNode<T>> apply) {}
