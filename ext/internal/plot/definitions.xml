<style>
svg text{font:13px Helvetica,Arial,sans-serif;fill:#1a1a1a}
svg .title{font-weight:bold}
svg .small{font-size:12px}
svg .mid{text-anchor:middle}
svg .end{text-anchor:end}
svg .halo{paint-order:stroke;stroke:#fff;stroke-width:3;stroke-linejoin:round}
svg .satisfactory,svg .passed{fill:#2b6cb0}
svg .violating,svg .failed{fill:#f1e3d3}
svg .mixed{fill:url(#hatch)}
svg .tried{fill:url(#dots)}
svg .excluded{fill:url(#mesh)}
svg .allowed{fill:#c4d6e9}
svg .limit{fill:none;stroke:#1a1a1a;stroke-width:1.5}
svg .map{shape-rendering:crispEdges}
svg .faint{opacity:.4}
svg .axis,svg .curve,svg .bound,svg .grid,svg .link{fill:none;stroke:#1a1a1a}
svg .axis{stroke:#666}
svg .curve{stroke-width:1.8;stroke-linejoin:round}
svg .bound{stroke-dasharray:7 4;stroke-width:1.3}
svg .grid{stroke:#777;stroke-width:.5;opacity:.5}
svg .link{stroke-dasharray:2 3}
svg .query{fill:#fff;stroke:#000;stroke-width:2}
svg .answer{fill:#ffc107;stroke:#000;stroke-width:1.5}
</style><defs>
<pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse">
<path d="M0 0h5v5h-5z" fill="#fff"/><path d="M-1 1l2-2M0 5l5-5M4 6l2-2" stroke="#b45309"/>
</pattern>
<pattern id="dots" width="4" height="4" patternUnits="userSpaceOnUse">
<path d="M0 0h4v4h-4z" fill="#fff"/><circle cx="2" cy="2" r="1.5" fill="#2b6cb0"/>
</pattern>
<pattern id="mesh" width="7" height="7" patternUnits="userSpaceOnUse">
<path d="M0 0h7v7h-7z" fill="#fff"/><path d="M0 0l7 7M7 0l-7 7" stroke="#a8a8a8" stroke-width=".6"/>
</pattern>
</defs>
