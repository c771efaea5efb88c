package dev.nyala.statehistory.past;

import java.nio.file.Path;
import java.util.OptionalLong;

/**
 * Where the past state is kept, and how much of it.
 *
 * @param retainedBlocks how many blocks to keep before the last irreversible one; empty keeps all
 * @param byAction whether a row's history has each action's change, and not only each block's
 */
public record PastSettings(Path folder, OptionalLong retainedBlocks, boolean byAction) {}
