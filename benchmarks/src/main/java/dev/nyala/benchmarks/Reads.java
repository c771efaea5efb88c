package dev.nyala.benchmarks;

import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.benchmarks.chains.Workload;
import dev.nyala.protocol.Name;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Reads through the HTTP API of a node at rest, each route after a warm-up. */
record Reads(Workshop workshop, MadeChain chain) implements Benchmark {
  static final String HUNDRED_ROWS =
      "{'json':true,'code':'eosio','scope':'eosio','table':'voters','limit':100}";

  private static final Duration TIME = Duration.ofSeconds(5);

  private record Call(String name, String route, String body) {}

  static String balanceOf(Name scope) {
    return "{'json':true,'code':'eosio.token','scope':'" + scope + "','table':'accounts'}";
  }

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    var figures = new ArrayList<Figure>();
    try (NodeProcess node = workshop.node(contender)) {
      node.copyLog(chain);
      node.start("");
      node.stop();
      figures.add(Figure.seconds("From launch to the first answer", node.start("")));
      for (Call call :
          List.of(
              new Call("`get_info`", "chain/get_info", ""),
              new Call(
                  "`get_table_rows`, one row", "chain/get_table_rows", balanceOf(Workload.user(1))),
              new Call("`get_table_rows`, 100 rows", "chain/get_table_rows", HUNDRED_ROWS),
              new Call(
                  "`get_account`",
                  "chain/get_account",
                  "{'account_name':'" + Workload.user(1) + "'}"),
              new Call(
                  "`get_block`, 200 transactions",
                  "chain/get_block",
                  "{'block_num_or_id':" + chain.blocks() + "}"))) {
        Wrk.repeating(node, call.route, call.body, TIME).finish();
        figures.add(
            new Figure(
                call.name,
                "requests/s",
                Wrk.repeating(node, call.route, call.body, TIME).requestsPerSecond()));
      }
    }
    return figures;
  }
}
