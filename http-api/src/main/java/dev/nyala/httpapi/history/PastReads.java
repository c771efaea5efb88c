package dev.nyala.httpapi.history;

import dev.nyala.httpapi.Reply;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.statehistory.past.PastState;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Answers from the past state, once it has caught up with the chain, and off the network's threads.
 */
public record PastReads(PastState state, Executor threads) {
  /** A refusal has the status that it would have had at once. */
  public CompletableFuture<Reply> answer(JsonContent content) {
    return state.caughtUp().thenApplyAsync(_ -> Reply.jsonOrRefusal(content), threads);
  }
}
