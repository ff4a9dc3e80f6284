/** What all actors share: deadlines, resends, held requests and the paging of large messages. */
package io.quadrat.grid.actor;
