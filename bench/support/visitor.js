// The headers of a browser that opens a page. Other clients are not sent a stream.
export const VISITOR = {
  accept: 'text/html',
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0'
}
