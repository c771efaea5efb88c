/**
 * Calls Antelope nodes and wallets from a JVM program, whether they are Nyala's or Spring's. Start
 * at {@link dev.nyala.client.ChainClient}; {@link dev.nyala.client.ShipReader} follows the chain.
 * Every call blocks. All classes but the reader may be shared between threads.
 */
@NullMarked
package dev.nyala.client;

import org.jspecify.annotations.NullMarked;
