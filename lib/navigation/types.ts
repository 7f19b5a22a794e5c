// The public types of the navigation plugin.
import type { FastifyRequest } from 'fastify'

type Awaitable<T> = T | PromiseLike<T>

/** The request that callbacks get. It may be for any route, so any param may be there. */
export type NavRequest = FastifyRequest<{ Params: Record<string, string> }>

/** Values for a route's params, by name. A wildcard is named `*`. */
export type RouteParams = Record<string, unknown>

/** The params of one page in the sitemap, and optionally its `lastmod`. Other keys are ignored. */
export type SitemapEntry = object

type SitemapEntries = Iterable<SitemapEntry> | AsyncIterable<SitemapEntry>

type Title = string | number | null | undefined

/** What routes, headings and outside links have in common. */
interface NodeOptions {
  /** The name by which links and children refer to the node. */
  id: string
  /** The id of the node above this one. */
  parent?: string
  /** Fixed text, which goes through `translate`, or a function. `params` are those of this node's URL, as text. */
  title?: string | ((request: NavRequest, params: Record<string, string>) => Awaitable<Title>)
  /** The place among its siblings, lowest first. The default is 0; ties keep the order of declaration. */
  order?: number
  /** `false` keeps the node, and those below it, out of menus. */
  menu?: boolean
  /** Unless this gives a truthy value, the node and those below it are hidden, and their routes answer 403. */
  allow?: (request: NavRequest, params: Record<string, string>) => unknown
  /** Anything for your own templates, such as an icon. */
  data?: Record<string, unknown>
}

/** A route's `config.nav`. */
export interface RouteNav extends NodeOptions {
  /** Params for this node's URL that replace the request's, for routes that name the same thing differently. */
  params?: (request: NavRequest) => RouteParams | undefined
  /**
   * The pages of this route, for the sitemap.
   * They are read many times, so a generator or a stream must come from a function.
   */
  entries?: SitemapEntries | (() => Awaitable<SitemapEntries>)
  /** `false` keeps this route out of the sitemap. */
  sitemap?: boolean
}

/** A node with no route: an outside link if it has a `url`, else a heading. */
export interface ExtraNode extends NodeOptions {
  title: NonNullable<NodeOptions['title']>
  url?: string
}

/** The `sitemap` option. */
export interface SitemapOptions {
  /** Values for params that many routes share, as in `{ lang: ['en', 'fr'] }`. A page is listed with each. */
  params?: Record<string, ReadonlyArray<string | number>>
  /** The most URLs in one file. The default, 50,000, is also the most that the protocol allows. */
  size?: number
}

/** The options of the navigation plugin. */
export interface NavigationOptions {
  /** The site's origin, for the sitemap and structured data. */
  baseUrl?: string
  /** Localises fixed titles, and the label of the breadcrumbs. */
  translate?: (text: string, request: NavRequest) => Awaitable<string | null | undefined>
  /** Headings and outside links. */
  nodes?: readonly ExtraNode[]
  /** Params for links from pages that lack them, such as `{ lang: 'en' }` for the 404 page. */
  defaultParams?: RouteParams | ((request: NavRequest) => RouteParams | undefined)
  /** `false` serves no sitemap. */
  sitemap?: false | SitemapOptions
}

/** One step of the breadcrumbs. */
export interface Crumb {
  id: string
  title: string
  /** Undefined for a heading, and for a route whose params the request cannot fill. */
  url: string | undefined
  /** Whether this is the page that was asked for. */
  current: boolean
  data: Readonly<Record<string, unknown>>
}

/** One item of a menu. */
export interface MenuItem extends Crumb {
  /** Whether this is the current page or lies above it. */
  active: boolean
  /** `'page'` for the current page. When the menu lacks that page, `'true'` for its nearest ancestor. */
  ariaCurrent: 'page' | 'true' | undefined
  children: MenuItem[]
}

/** Which part of the tree a menu shows. */
export interface MenuOptions {
  /** The node whose children are the first level. By default the first level is the roots. */
  from?: string
  /** The number of levels. By default there is no limit. */
  depth?: number
  /** Puts the `from` node itself before its children, on the same level. */
  withRoot?: boolean
}

/** `app.nav`. */
export interface AppNav {
  /** The URL of a node. Extra params become the query; a missing one is an error. */
  url (id: string, params?: object): string
}

/** `request.nav`: the tree as one request sees it. */
export interface RequestNav {
  /** The id of the route's node, if it has one. */
  readonly current: string | undefined
  /** The URL of a node. The request's params fill what `params` leaves open. */
  url (id: string, params?: object): string
  /** Renames a node for this request. The text is not translated. */
  setTitle (id: string, text: string | number): void
  /** Whether the `allow` of a node, and of each node above it, lets this request in. */
  allows (id: string): Promise<boolean>
  /** The nodes from the root to this page. */
  breadcrumbs (): Promise<Crumb[]>
  /** The items of a menu. */
  menu (options?: MenuOptions): Promise<MenuItem[]>
}
