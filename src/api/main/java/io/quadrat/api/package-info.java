/** What the server, the client and the file formats all do with the API's messages. */
package io.quadrat.api;
