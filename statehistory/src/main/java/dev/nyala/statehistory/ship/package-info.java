/**
 * The state-history protocol (SHiP). {@link dev.nyala.statehistory.ship.StateHistory} records
 * blocks; {@link dev.nyala.statehistory.ship.ShipServer} streams them, on a thread for each client.
 */
@NullMarked
package dev.nyala.statehistory.ship;

import org.jspecify.annotations.NullMarked;
