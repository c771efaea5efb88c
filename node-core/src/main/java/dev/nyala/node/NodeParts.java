package dev.nyala.node;

import dev.nyala.chain.production.Snapshots;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.statehistory.vram.VramProvider;
import java.util.Optional;

/** The parts of a node that its routes are made from. */
public record NodeParts(
    NodeCore core,
    AbiCache abis,
    Snapshots snapshots,
    HistoryServices history,
    Optional<VramProvider> vram) {}
