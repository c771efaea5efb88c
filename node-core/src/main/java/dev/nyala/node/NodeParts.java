package dev.nyala.node;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.production.ProducerControls;
import dev.nyala.chain.production.Snapshots;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.Folders;
import dev.nyala.p2p.Network;

/** The parts of a node that its routes are made from. */
public record NodeParts(
    NodeSetup setup,
    Folders folders,
    Chain chain,
    AbiCache abis,
    TransactionPool pool,
    ProducerControls producer,
    Network network,
    Snapshots snapshots,
    HistoryServices history) {}
