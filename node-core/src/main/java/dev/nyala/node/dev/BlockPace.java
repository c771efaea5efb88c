package dev.nyala.node.dev;

/**
 * When a development chain makes a block without being asked.
 *
 * @param timed every half second
 * @param instant as soon as a transaction has succeeded
 */
public record BlockPace(boolean timed, boolean instant) {}
