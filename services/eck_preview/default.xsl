<?xml version="1.0" encoding="UTF-8"?>
<!-- ECK's built-in preview. The input is the record's EDM, and its last child, `preview`, holds
     what is shown here. A body of the class eck-page gets the default stylesheet. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:template match="/">
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title>
          <xsl:apply-templates select="(/preview | /*[not(self::hits)]/preview)" mode="title"/>
          <xsl:if test="hits">Hit list</xsl:if>
        </title>
      </head>
      <body class="eck-page">
        <header>
          <strong>Preview</strong>
          <span>Much as Europeana would show it. This page publishes nothing.</span>
          <xsl:for-each select="preview/@list"><a href="{.}">← Hit list</a></xsl:for-each>
        </header>
        <xsl:apply-templates select="hits | preview | *[not(self::hits)]/preview"/>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="hits">
    <main class="hits">
      <h1>Records <xsl:value-of select="concat(@first, ' to ', @last)"/></h1>
      <p class="muted">
        <xsl:value-of select="count(preview[@accepted = 'yes'])"/> of these would be accepted.
      </p>
      <div class="cards"><xsl:apply-templates select="preview" mode="card"/></div>
      <nav>
        <xsl:for-each select="@previous"><a class="button" href="{.}">Previous</a></xsl:for-each>
        <xsl:for-each select="@next"><a class="button" href="{.}">Next</a></xsl:for-each>
      </nav>
    </main>
  </xsl:template>

  <xsl:template match="preview" mode="title">
    <xsl:choose>
      <xsl:when test="@title"><xsl:value-of select="@title"/></xsl:when>
      <xsl:when test="@id">Record <xsl:value-of select="@id"/></xsl:when>
      <xsl:otherwise>Unreadable record</xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="preview" mode="picture">
    <xsl:param name="url"/>
    <div class="picture">
      <xsl:choose>
        <xsl:when test="$url"><img src="{$url}" alt="{@title}" loading="lazy"/></xsl:when>
        <xsl:when test="file"><span>Media file without a thumbnail</span></xsl:when>
        <xsl:otherwise><span>No image</span></xsl:otherwise>
      </xsl:choose>
    </div>
  </xsl:template>

  <xsl:template match="preview" mode="badges">
    <xsl:if test="@accepted = 'no'"><span class="badge refused">Rejected</span></xsl:if>
    <xsl:for-each select="rights">
      <span class="badge {@category}" title="{@uri}"><xsl:value-of select="@label"/></span>
    </xsl:for-each>
    <xsl:if test="@contentTier">
      <span class="badge">Tiers <xsl:value-of select="concat(@contentTier, ' · ', @metadataTier)"/></span>
    </xsl:if>
  </xsl:template>

  <xsl:template match="preview" mode="card">
    <a class="card" href="#top">
      <xsl:if test="parent::hits">
        <xsl:attribute name="href"><xsl:value-of select="@page"/></xsl:attribute>
      </xsl:if>
      <xsl:apply-templates select="." mode="picture">
        <xsl:with-param name="url" select="@thumbnail"/>
      </xsl:apply-templates>
      <h3 dir="auto"><xsl:apply-templates select="." mode="title"/></h3>
      <xsl:for-each select="@creator | @institution">
        <p class="muted" dir="auto"><xsl:value-of select="."/></p>
      </xsl:for-each>
      <p class="badges"><xsl:apply-templates select="." mode="badges"/></p>
    </a>
  </xsl:template>

  <xsl:template match="preview">
    <main class="detail" id="top">
      <article>
        <div class="stage">
          <xsl:apply-templates select="." mode="picture">
            <xsl:with-param name="url" select="@image"/>
          </xsl:apply-templates>
          <xsl:if test="file[2]">
            <div class="strip"><xsl:apply-templates select="file"/></div>
          </xsl:if>
        </div>
        <div class="bar">
          <xsl:apply-templates select="rights"/>
          <xsl:if test="@contentTier and not(rights)"><span class="badge refused">No rights statement</span></xsl:if>
          <xsl:if test="@accepted = 'no'">
            <a class="badge refused" href="#verdict">Rejected: see why</a>
          </xsl:if>
          <xsl:for-each select="@shownAt">
            <a class="button" href="{.}">View at the institution</a>
          </xsl:for-each>
        </div>
        <section>
          <h1 dir="auto"><xsl:apply-templates select="." mode="title"/></h1>
          <xsl:for-each select="title[position() > 1]">
            <p class="subtitle" dir="auto"><xsl:apply-templates select="." mode="text"/></p>
          </xsl:for-each>
          <xsl:for-each select="description">
            <p class="description" dir="auto"><xsl:apply-templates select="." mode="text"/></p>
          </xsl:for-each>
          <dl><xsl:apply-templates select="field"/></dl>
          <p class="muted">From <xsl:value-of select="concat(@file, ', line ', @line)"/></p>
        </section>
      </article>
      <aside>
        <xsl:apply-templates select="." mode="verdict"/>
        <h2>In a hit list</h2>
        <xsl:apply-templates select="." mode="card"/>
      </aside>
    </main>
  </xsl:template>

  <xsl:template match="file">
    <a class="picture" href="{@url}">
      <xsl:choose>
        <xsl:when test="@type = 'IMAGE'"><img src="{@url}" alt="{position()}" loading="lazy"/></xsl:when>
        <xsl:otherwise><span><xsl:value-of select="@type"/></span></xsl:otherwise>
      </xsl:choose>
    </a>
  </xsl:template>

  <xsl:template match="rights">
    <span>
      <a class="badge {@category}" title="{@uri}">
        <xsl:for-each select="@url">
          <xsl:attribute name="href"><xsl:value-of select="."/></xsl:attribute>
        </xsl:for-each>
        <xsl:value-of select="@label"/>
      </a>
      <span class="muted"><xsl:value-of select="concat(' ', @reuse)"/></span>
    </span>
  </xsl:template>

  <xsl:template match="field">
    <dt title="{@name}"><xsl:value-of select="@label"/></dt>
    <dd>
      <xsl:if test="value[5]"><xsl:attribute name="class">many</xsl:attribute></xsl:if>
      <xsl:for-each select="value">
        <div dir="auto">
          <xsl:if test="@host"><xsl:attribute name="class">vocabulary</xsl:attribute></xsl:if>
          <xsl:apply-templates select="." mode="text"/>
        </div>
      </xsl:for-each>
    </dd>
  </xsl:template>

  <xsl:template match="*[@host]" mode="text" priority="1">
    <a href="{@url}" title="{@url}"><xsl:value-of select="@host"/> ↗</a>
  </xsl:template>

  <xsl:template match="*[@url]" mode="text">
    <a href="{@url}"><xsl:value-of select="@text"/></a>
  </xsl:template>

  <xsl:template match="*" mode="text">
    <span><xsl:copy-of select="@lang"/><xsl:value-of select="@text"/></span>
  </xsl:template>

  <xsl:template match="preview" mode="verdict">
    <section class="verdict {@accepted}" id="verdict">
      <h2>
        <xsl:text>Europeana would </xsl:text>
        <xsl:if test="@accepted = 'yes'">accept</xsl:if>
        <xsl:if test="@accepted = 'no'">reject</xsl:if>
        <xsl:text> this record</xsl:text>
      </h2>
      <xsl:if test="@contentTier">
        <div class="tiers">
          <p><b><xsl:value-of select="@contentTier"/></b> Content tier, 0 to 4</p>
          <p><b><xsl:value-of select="@metadataTier"/></b> Metadata tier, 0 to C</p>
        </div>
        <xsl:if test="@estimated = 'yes'">
          <p class="muted">The tiers are estimates: no link was followed.</p>
        </xsl:if>
      </xsl:if>
      <xsl:apply-templates select="finding"/>
    </section>
  </xsl:template>

  <xsl:template match="finding">
    <details class="finding {@level}">
      <xsl:if test="@level = 'error'"><xsl:attribute name="open">open</xsl:attribute></xsl:if>
      <summary><b><xsl:value-of select="@level"/></b><xsl:value-of select="concat(' ', @message)"/></summary>
      <p><xsl:value-of select="@fix"/></p>
      <p class="muted">
        <xsl:for-each select="@path"><xsl:value-of select="."/>, </xsl:for-each>
        <xsl:for-each select="@line">line <xsl:value-of select="."/>, </xsl:for-each>
        <xsl:value-of select="@code"/>
      </p>
    </details>
  </xsl:template>
</xsl:stylesheet>
