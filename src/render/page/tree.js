// Generated from web/pages by `make web`. Do not edit.
"use strict";(()=>{function p(e,t=document){return[...t.querySelectorAll(e)]}function r(e,t=document){let n=t.querySelector(e);if(!n)throw new Error(`the page has no ${e}`);return n}
function w(e,t){return e.target instanceof Element?e.target.closest(t):null}function R(e,t){for(let n of["mouseover","focusin"])document.addEventListener(n,o=>{
t(w(o,e))})}function B(e){document.addEventListener("keydown",t=>{let n=e[t.key],o=w(t,"aside")&&/^(Arrow|Home|End)/.test(t.key);!n||o||t.altKey||t.ctrlKey||t.metaKey||
(t.preventDefault(),n())})}var b=r("#source"),j=new TextEncoder().encode(b.textContent);function D(e){let[t=0,n=0]=e?.dataset.span?.split(" ").map(Number)??[],o=(i,c)=>new TextDecoder().
decode(j.subarray(i,c)),s=document.createElement("mark");s.textContent=o(t,n),b.replaceChildren(o(0,t),s,o(n)),n>t&&(b.scrollTop=s.offsetTop-b.clientHeight/3)}function F(){
let e=p(".equations li").map(n=>[n.querySelector("var"),n]),t=new Map(e.map(([n,o])=>[n?.textContent,o.textContent]));for(let n of p("main var"))n.title=t.get(n.
textContent)??""}var a=r("#view"),P=r("#sheet"),M=r("#drawing"),U=4,T=1.25,W=8,G=80,N=4,x=.7,l=1;function Y(e){let t=e.map(c=>c.getBoundingClientRect()),[n,o]=[Math.min(...t.map(
c=>c.left)),Math.min(...t.map(c=>c.top))],[s,i]=[Math.max(...t.map(c=>c.right)),Math.max(...t.map(c=>c.bottom))];return new DOMRect(n,o,s-n,i-o)}function K(){let{
left:e,top:t}=a.getBoundingClientRect();return new DOMPoint(e+a.clientWidth/2,t+a.clientHeight/2)}function S(e){l=e,M.style.transform=`scale(${l})`,P.style.width=
`${M.offsetWidth*l}px`,P.style.height=`${M.offsetHeight*l}px`}function d(e){let{width:t,height:n}=Y(e);return l*Math.min((a.clientWidth-2*W)/t,(a.clientHeight-2*
W)/n)}function L(e,t=l){S(t);let[{x:n,y:o,width:s,height:i},c]=[Y(e),K()];a.scrollBy(n+s/2-c.x,o+i/2-c.y)}function k(e,t){let n=e.getBoundingClientRect();t(),S(
l);let o=e.getBoundingClientRect();a.scrollBy(o.x+o.width/2-n.x-n.width/2,o.bottom-n.bottom)}function C(e,t=K()){let n=Math.min(d([M]),.5,l),[o,s]=[M.getBoundingClientRect(),
l];S(Math.max(n,Math.min(U,l*e)));let[i,c]=[M.getBoundingClientRect(),l/s];a.scrollBy(i.x+(t.x-o.x)*c-t.x,i.y+(t.y-o.y)*c-t.y)}function Z(){let e=0;a.addEventListener(
"pointerdown",()=>e=0),a.addEventListener("pointermove",n=>{let o=n.pointerType==="mouse"&&n.buttons===1;o&&(e+=Math.hypot(n.movementX,n.movementY)),a.classList.
toggle("dragged",o&&e>N)&&(getSelection()?.removeAllRanges(),a.scrollBy(-n.movementX,-n.movementY))});let t=n=>{e>N&&n.detail>0&&n.stopPropagation()};a.addEventListener(
"click",t,{capture:!0})}function J(){let e=o=>{!o.ctrlKey&&!o.metaKey||(o.preventDefault(),C(Math.exp(-Math.max(-25,Math.min(25,o.deltaY))/100),new DOMPoint(o.clientX,
o.clientY)))};a.addEventListener("wheel",e,{passive:!1});let t=0,n=o=>{let[s,i]=o.touches;if(!s||!i)return;o.preventDefault();let c=t;t=Math.hypot(s.clientX-i.clientX,
s.clientY-i.clientY);let v=new DOMPoint((s.clientX+i.clientX)/2,(s.clientY+i.clientY)/2);o.type==="touchmove"&&c>0&&C(t/c,v)};a.addEventListener("touchstart",n,
{passive:!1}),a.addEventListener("touchmove",n,{passive:!1})}function I(e){let t=s=>()=>C(s),n=(s,i)=>()=>a.scrollBy(s*G,i*G),o=()=>L(e(),Math.min(1.5,d(e())));
r("#larger").onclick=t(T),r("#smaller").onclick=t(1/T),r("#whole").onclick=o,B({"+":t(T),"=":t(T),"-":t(1/T),0:o}),B({ArrowLeft:n(-1,0),ArrowRight:n(1,0),ArrowUp:n(
0,-1),ArrowDown:n(0,1)}),Z(),J()}var V=200,_=5,$=30,ee=p(".inference"),f=r("figure"),u=r(".inference",f),y=e=>r(":scope > .premises",e),m=e=>r(":scope > .judgement",e),X=e=>p(":scope > .inferen\
ce",y(e)),O=new Set(ee.filter(e=>y(e).childElementCount>0));function E(e,t){O.has(e)&&(e.classList.toggle("folded",t),m(e).ariaExpanded=String(!t))}function te(){
let e=new Map,t=[u];for(let n=t.pop();n;n=t.pop()){if(n.matches(".failing")){let o=[];for(let s=n;s;s=e.get(s))o.push(s);return o.reverse()}for(let o of p(":sco\
pe > .inference, :scope > a",y(n)).reverse()){let s=o instanceof HTMLAnchorElement?r(`${o.hash} > .inference`):o;e.set(s,n),t.push(s)}}return[]}var h=te(),H=h.at(
-1)??u,A=[m(u),m(H),r(":scope > .rule",H)],g;function ne(e){let[t,n]=[[...y(u).children],document.createComment("")],[o,s]=[document.createElement("div"),document.
createElement("button")],i=h.indexOf(e)-1;o.className="bridge",s.className="skip",s.textContent=i>0?`\u22EE ${i} more`:"\u22EF other premises",s.onclick=v=>{v.stopPropagation(),
g?.();for(let z of h)E(z,!1);L([m(e)]),m(e).focus()},e.replaceWith(n);let c=t.map(v=>v===e?n:v);o.append(e,s),y(u).replaceChildren(o),g=()=>{y(u).replaceChildren(
...c),n.replaceWith(e),g=void 0}}function oe(){if(!(h.length<=$&&f.contains(H)&&d(A)>=x)){for(let e of h.slice(1).slice(-_))if(g?.(),ne(e),f.contains(H)&&d([f])>=
x)return}}function se(){let e=[u,...h.slice(1).filter(t=>f.contains(t))].flatMap(X);for(let[t,n]of e.entries()){if(t===V)return;n.matches(".folded")&&(E(n,!1),d(
[f])>=x?e.push(...X(n)):E(n,!0))}}function q(){document.body.classList.add("brief"),g?.();for(let t of O)E(t,!t.parentElement?.matches("figure"));for(let t of h.
slice(h.length>$?-_:0))E(t,!1);oe(),se();let e=d([f]);e>=x?L([f],Math.min(1.25,e)):L(A,Math.min(x,d(A)))}function ce(){k(m(u),()=>{document.body.classList.remove(
"brief"),g?.();for(let e of O)E(e,!1)})}function ie(e){let t=w(e,"a"),n=w(e,".inference");if(t instanceof HTMLAnchorElement){e.preventDefault(),g?.();let o=m(r(
`${t.hash} > .inference`));L([o]),o.focus()}else n&&(n.matches(".folded")||w(e,"button"))&&k(m(n),()=>E(n,!n.matches(".folded")))}r("#fold").onclick=q;r("#unfol\
d").onclick=ce;r("#drawing").onclick=ie;R("[data-span]",D);F();I(()=>p("figure"));q();})();
