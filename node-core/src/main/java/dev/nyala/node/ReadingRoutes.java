package dev.nyala.node;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.query.LastVotes;
import dev.nyala.httpapi.Route;
import dev.nyala.httpapi.chain.AuthorizationRoutes;
import dev.nyala.httpapi.chain.BlockRoutes;
import dev.nyala.httpapi.chain.ContractRoutes;
import dev.nyala.httpapi.chain.GetAccount;
import dev.nyala.httpapi.chain.GetKeyValueRows;
import dev.nyala.httpapi.chain.GetProducers;
import dev.nyala.httpapi.chain.GetRowHistory;
import dev.nyala.httpapi.chain.GetScheduledTransactions;
import dev.nyala.httpapi.chain.GetTableByScope;
import dev.nyala.httpapi.chain.GetTableRows;
import dev.nyala.httpapi.chain.InfoRoutes;
import dev.nyala.httpapi.chain.RawStateRoutes;
import dev.nyala.httpapi.chain.Reads;
import dev.nyala.httpapi.chain.TokenRoutes;
import dev.nyala.protocol.Version;
import java.util.ArrayList;
import java.util.List;

/** The routes of the chain API that only read. */
public final class ReadingRoutes {
  private ReadingRoutes() {}

  /**
   * Call it before the chain applies the blocks whose votes {@code get_finalizer_info} should know.
   */
  public static List<Route> of(Reads reads, Producer producer, boolean hasAccountQueries) {
    Chain chain = reads.chain();
    var votes = new LastVotes();
    chain.subscribe(votes);
    var routes =
        new ArrayList<>(new InfoRoutes(reads, votes, Version.SHORT, Version.FULL).routes());
    routes.addAll(new BlockRoutes(reads).routes());
    routes.addAll(new ContractRoutes(reads).routes());
    routes.addAll(new TokenRoutes(reads).routes());
    routes.addAll(new RawStateRoutes(reads).routes());
    if (chain.mayHave(Feature.KV_DATABASE)) {
      routes.add(new GetKeyValueRows(reads).route());
    }
    reads.past().ifPresent(past -> routes.add(new GetRowHistory(reads, past).route()));
    routes.addAll(new GetScheduledTransactions(reads).routes());
    routes.addAll(new AuthorizationRoutes(reads, hasAccountQueries).routes());
    routes.addAll(
        List.of(
            new GetAccount(
                    reads, () -> producer.options().policy().greylist(), producer.pool().billing())
                .route(),
            new GetTableRows(reads).route(),
            new GetTableByScope(reads).route(),
            new GetProducers(reads).route()));
    return routes;
  }
}
