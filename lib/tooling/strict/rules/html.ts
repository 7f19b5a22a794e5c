// The names that HTML itself has.

function words (text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/))
}

export const HTML_ELEMENTS = words(`
  a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption cite code col
  colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer form h1 h2 h3
  h4 h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map mark menu meta meter nav
  noscript object ol optgroup option output p picture pre progress q rp rt ruby s samp script search section select
  slot small source span strong style sub summary sup table tbody td template textarea tfoot th thead time title tr
  track u ul var video wbr
`)

/** With those that are obsolete and still written, as in email, and those of microdata and RDFa. */
export const HTML_ATTRIBUTES = words(`
  abbr about accept accept-charset accesskey action align allow allowfullscreen alpha alt anchor as async
  autocapitalize autocomplete autocorrect autofocus autoplay background bgcolor blocking border capture cellpadding
  cellspacing charset checked cite class closedby color colorspace cols colspan command commandfor content
  contenteditable controls controlslist coords credentialless crossorigin data datetime decoding default defer dir
  dirname disabled disablepictureinpicture disableremoteplayback download draggable elementtiming enctype enterkeyhint
  exportparts fetchpriority for form formaction formenctype formmethod formnovalidate formtarget frameborder headers
  height hidden high href hreflang http-equiv id imagesizes imagesrcset incremental inert inputmode integrity
  interestfor is ismap itemid itemprop itemref itemscope itemtype kind label lang list loading loop low max maxlength
  media method min minlength multiple muted name nomodule nonce novalidate nowrap open optimum orient part pattern ping
  placeholder playsinline popover popovertarget popovertargetaction poster prefix preload property readonly
  referrerpolicy rel required resource reversed role rows rowspan sandbox scope scrolling selected shape size sizes slot
  span spellcheck src srcdoc srclang srcset start step style summary switch tabindex target title translate type typeof
  usemap valign value virtualkeyboardpolicy vocab webkitdirectory width wrap writingsuggestions xmlns
`)

/** The attributes of ARIA and of client libraries, and event handlers. */
export const LIBRARY_ATTRIBUTE = /^(?:aria|data|hx|th|v|x|ng|up|ws|sse|fx|ic|phx|js|turbo|un|tw)-|^_$|[:@.]|^on[a-z]{3,}$/
