// Draws the cold times as dots on a logarithmic axis, a row for each code base, with its peak memory if that was measured.

const SERIES = [
  { key: 'floor', label: 'parse only', style: 'fill="none" stroke="#57606a" stroke-width="1.5"' },
  { key: 'ours', label: 'ts-variance', style: 'fill="#0072b2"' },
  { key: 'tsrs', label: 'tsrs', style: 'fill="#009e73"' },
  { key: 'ts7', label: 'tsc 7', style: 'fill="#e69f00"' },
  { key: 'ts6', label: 'tsc 6', style: 'fill="#cc79a7"' },
]
const [LEFT, RIGHT, TOP, ROW] = [170, 720, 72, 24]
/** The width of a column of peak memory. */
const COLUMN = 90
const TICKS = [1, 10, 100, 1000, 10_000, 100_000].flatMap((power) => [power, 2 * power, 5 * power])

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`
const dot = (x, y, { style }) => `<circle cx="${x}" cy="${y}" r="5" ${style}/>`
const rule = (x1, y1, x2, y2) => `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="#e1e4e8"/>`

export function chart(title, rows) {
  const shown = SERIES.filter(({ key }) => key in rows[0])
  const columns = shown.filter(({ key }) => rows.every(({ megabytes }) => megabytes?.[key] > 0))
  const width = RIGHT + 40 + columns.length * COLUMN
  const cell = (index, y, content) => text(RIGHT + 20 + (index + 1) * COLUMN, y, content, 'text-anchor="end"')
  const times = rows.flatMap((row) => shown.map(({ key }) => row[key]))
  const low = TICKS.findLast((tick) => tick <= Math.min(...times))
  const high = TICKS.find((tick) => tick >= Math.max(...times))
  const x = (ms) => Math.round(LEFT + ((RIGHT - LEFT) * Math.log(ms / low)) / Math.log(high / low))
  const bottom = TOP + rows.length * ROW
  const parts = [
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(16, 24, title, 'font-weight="bold"'),
    ...columns.map(({ label }, index) => cell(index, 52, label)),
    ...(columns.length > 0 ? [cell(columns.length - 1, 24, 'Peak memory')] : []),
    ...shown.map((series, i) => dot(LEFT + 5 + i * 110, 48, series) + text(LEFT + 16 + i * 110, 52, series.label)),
    ...TICKS.filter((tick) => tick >= low && tick <= high).map(
      (tick) =>
        rule(x(tick), TOP - 6, x(tick), bottom) +
        text(x(tick), bottom + 18, tick < 1000 ? `${tick} ms` : `${tick / 1000} s`, 'text-anchor="middle"'),
    ),
    ...rows
      .toSorted((a, b) => a.ours - b.ours)
      .map((row, index) => {
        const y = TOP + (index + 0.5) * ROW
        const dots = shown.map((series) => dot(x(row[series.key]), y, series)).join('')
        const memory = columns.map(({ key }, index) => cell(index, y + 4, `${Math.round(row.megabytes[key])} MB`))
        return text(LEFT - 12, y + 4, row.name, 'text-anchor="end"') + rule(LEFT, y, RIGHT, y) + dots + memory.join('')
      }),
  ]
  const size = `width="${width}" height="${bottom + 32}" viewBox="0 0 ${width} ${bottom + 32}"`
  const font = 'font-family="sans-serif" font-size="13" fill="#24292f"'
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n${parts.join('\n')}\n</svg>\n`
}
