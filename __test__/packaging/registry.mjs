// An npm registry on loopback, with just enough of the protocol to install from and to publish to.
import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http from 'node:http'
import { json } from 'node:stream/consumers'
import { folderWith } from '../support/folder.mjs'
import { succeed } from './installed.mjs'

/** Packs each object of files, which must have a package.json. Returns the folder that holds the tarballs. */
export function packAll(packages) {
  const folder = folderWith()
  succeed('npm', ['pack', ...packages.map((files) => folderWith(files).root)], { cwd: folder.root })
  return folder
}

export class Registry {
  /** The document that describes each package, by its name. */
  packages = new Map()
  /** What has been published, in order, as `name@version dist-tag`. */
  published = []
  /** A status with which to refuse a request, by its method and package name, as in `PUT ts-variance`. */
  refusals = new Map()
  #tarballs = new Map()

  /** Starts a registry that stops when the test `t` ends. */
  static async start(t) {
    const registry = new Registry()
    const server = http.createServer(async (request, response) => {
      const [status, body] = await registry.#answer(request)
      response.writeHead(status, { 'content-type': `application/${Buffer.isBuffer(body) ? 'octet-stream' : 'json'}` })
      response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    t.after(() => server.close())
    registry.url = `http://127.0.0.1:${server.address().port}`
    const npmrc = `registry=${registry.url}/\n${registry.url.slice('http:'.length)}/:_authToken=test\n`
    registry.home = folderWith({ '.npmrc': npmrc })
    return registry
  }

  add(manifest, bytes, distTag = 'latest') {
    const { name, version } = manifest
    const file = `${name}/-/${name}-${version}.tgz`
    const hash = (algorithm, encoding) => createHash(algorithm).update(bytes).digest(encoding)
    const integrity = `sha512-${hash('sha512', 'base64')}`
    const document = this.packages.get(name) ?? { name, versions: {}, 'dist-tags': {}, time: {} }
    document.versions[version] = {
      ...manifest,
      dist: { tarball: `${this.url}/${file}`, integrity, shasum: hash('sha1', 'hex') },
    }
    document['dist-tags'][distTag] = version
    // Some package managers refuse a version that is only hours old.
    document.time[version] = '2020-01-01T00:00:00.000Z'
    this.packages.set(name, document)
    this.#tarballs.set(file, bytes)
  }

  async #answer(request) {
    const name = request.url.slice(1).split('?')[0]
    const refusal = this.refusals.get(`${request.method} ${name}`)
    if (refusal) return [refusal, { error: 'refused' }]
    if (request.method !== 'PUT') {
      const found = this.#tarballs.get(name) ?? this.packages.get(name)
      return found ? [200, found] : [404, { error: 'not found' }]
    }
    const document = await json(request)
    const [[distTag, version]] = Object.entries(document['dist-tags'])
    if (this.packages.get(name)?.versions[version]) return [403, { error: 'this version exists' }]
    this.add(document.versions[version], Buffer.from(Object.values(document._attachments)[0].data, 'base64'), distTag)
    this.published.push(`${name}@${version} ${distTag}`)
    return [200, {}]
  }

  /**
   * Runs a program with this as the only registry, and with none of the user's settings or credentials for package
   * managers. It is asynchronous because the registry answers from this process.
   */
  run(program, args, options) {
    const isSetting = (name) => /^(?:p?npm_|yarn_|bun_|xdg_|actions_id_token|ci$)|_proxy$/i.test(name)
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSetting(name))),
      HOME: this.home.root,
      USERPROFILE: this.home.root,
      LOCALAPPDATA: this.home.root,
      npm_config_registry: this.url,
      npm_config_audit: 'false',
      npm_config_fetch_retries: '0',
      npm_config_update_notifier: 'false',
      ...options.env,
    }
    return new Promise((resolve) => {
      execFile(program, args, { timeout: 180_000, ...options, env }, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      )
    })
  }
}
