package dev.nyala.feeds;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.statehistory.ship.StateHistory;

/**
 * What feeds read.
 *
 * @param history must keep traces and deltas
 */
public record FeedSource(StateHistory history, Chain chain, AbiCache abis) {
  public FeedChain chainOf(FeedSettings feed) {
    return FeedChain.in(feed.folder(), chain.chainId());
  }
}
